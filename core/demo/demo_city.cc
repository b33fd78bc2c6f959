#include "core/demo/demo_city.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/demo/demo_fares.h"
#include "core/demo/demo_shapes.h"
#include "core/demo/demo_streets.h"
#include "core/demo/lines.h"
#include "core/demo/random.h"
#include "core/demo/street_grid.h"

namespace hubline {
namespace {

// On the service day's clock. The night ends where the next day begins.
constexpr Seconds kMorning = 5 * kHour;
constexpr Seconds kEvening = 20 * kHour;
constexpr Seconds kNight = 24 * kHour + 30 * kMinute;

std::vector<Seconds> Departures(const Headways& headways, PortableRandom& random) {
  const Seconds first = kMorning + random.Between(0, headways.day / kMinute - 1) * kMinute;
  const Seconds end = headways.night > 0 ? first + kDay : kNight;
  std::vector<Seconds> departures;
  for (Seconds time = first; time < end;) {
    departures.push_back(time);
    if (time < kEvening) {
      time += headways.day;
    } else {
      time += time < kNight ? headways.evening : headways.night;
    }
  }
  return departures;
}

// Of a trip that leaves at 00:00:00.
std::vector<Call> Calls(const Line& line, bool outbound) {
  std::vector<Call> calls;
  for (const LineStop& stop : line.stops) {
    const Seconds time = outbound ? stop.offset : line.stops.back().offset - stop.offset;
    calls.push_back({outbound ? stop.outbound : stop.inbound, 0, time, time});
  }
  if (!outbound) std::ranges::reverse(calls);
  uint32_t sequence = 0;
  for (Call& call : calls) call.sequence = ++sequence;
  return calls;
}

// On the way to the centre, a metro says that it goes there.
std::vector<HeadsignIndex> SignsViaCentre(const Line& line, const std::vector<Call>& calls,
                                          Feed& feed) {
  constexpr int kMetroType = 1;
  const auto centre = std::ranges::find_if(
      calls, [&](const Call& call) { return feed.stops[call.stop].id.starts_with("central-"); });
  if (line.route_type != kMetroType || centre == calls.end()) return {};
  if (feed.headsigns.empty()) feed.headsigns.Add("");
  std::vector<HeadsignIndex> signs(
      centre - calls.begin(),
      feed.headsigns.Add(absl::StrCat(feed.stops[calls.back().stop].name, " via ",
                                      feed.stops[centre->stop].name)));
  signs.resize(calls.size());
  return signs;
}

void PaintRoutes(Feed& feed) {
  // Each is dark enough for white text.
  constexpr std::array kColors = {"C62828", "1565C0", "2E7D32", "6A1B9A",
                                  "BF360C", "00695C", "AD1457"};
  for (const RouteIndex index : feed.routes.indices()) {
    feed.routes[index].color = kColors.at(index.value() % kColors.size());
    feed.routes[index].text_color = "FFFFFF";
  }
}

void NumberPlatforms(Feed& feed) {
  int code = 10'000;
  for (Stop& stop : feed.stops) {
    if (stop.kind == StopKind::kPlatform) stop.code = absl::StrCat(++code);
  }
}

void AddLine(const Line& line, PortableRandom& random, Feed& feed) {
  const std::string& origin = feed.stops[line.stops.front().outbound].name;
  const std::string& terminus = feed.stops[line.stops.back().outbound].name;
  const RouteIndex route =
      feed.routes.Add({line.name, line.name, origin + " - " + terminus, line.route_type});
  for (const bool outbound : {true, false}) {
    const std::vector<Call> calls = Calls(line, outbound);
    const std::vector<HeadsignIndex> signs = SignsViaCentre(line, calls, feed);
    for (const Seconds departure : Departures(line.headways, random)) {
      Trip trip{.id = absl::StrFormat("%s-%s-%02d%02d", line.name, outbound ? "out" : "in",
                                      departure / kHour, departure % kHour / kMinute),
                .route = route,
                .headsign = outbound ? terminus : origin,
                .calls = calls,
                .direction = outbound ? 0 : 1,
                .call_headsigns = signs};
      for (Call& call : trip.calls) call.arrival = call.departure += departure;
      feed.trips.Add(std::move(trip));
    }
  }
}

}  // namespace

absl::StatusOr<Feed> MakeDemoCity(const DemoCityOptions& options) {
  if (options.stops < kFewestDemoStops || options.stops > kMostDemoStops) {
    return absl::InvalidArgumentError(absl::StrFormat("the demo city has %d to %d stops, not %d",
                                                      kFewestDemoStops, kMostDemoStops,
                                                      options.stops));
  }
  Feed feed;
  if (!absl::LoadTimeZone("Europe/Berlin", &feed.zone)) {
    return absl::FailedPreconditionError("the time zone Europe/Berlin is missing; install tzdata");
  }
  feed.agencies.Add({.id = "demo", .name = "Demo City Transit", .url = "https://transit.example"});
  feed.services.Add({.id = "daily",
                     .weekdays = {true, true, true, true, true, true, true},
                     .first = Date(1970, 1, 1),
                     .last = Date(2999, 12, 31)});

  PortableRandom random(options.seed);
  StreetGrid grid = MakeStreetGrid(options.stops, random);
  const std::vector<Line> lines = PlanLines(grid, random);
  feed.streets = std::make_shared<const Streets>(MakeDemoStreets(grid));
  feed.stops = std::exchange(grid.stops, {});
  for (const Line& line : lines) AddLine(line, random, feed);
  feed.shapes = MakeDemoShapes(grid, feed);
  PaintRoutes(feed);
  NumberPlatforms(feed);
  AddDemoFares(grid.airport.street, feed);
  return feed;
}

}  // namespace hubline
