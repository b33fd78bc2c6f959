#include "tests/oracle/random_network.h"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "tests/oracle/dice.h"
#include "tests/oracle/permitted.h"
#include "tests/oracle/service_dates.h"

namespace hubline::oracle {
namespace {

constexpr int kRunsPerDay = 40;
constexpr int kCalendarDays = 10;
constexpr ServiceIndex kDailyService(0);

absl::TimeZone LoadZone(const std::string& name) {
  absl::TimeZone zone;
  if (!absl::LoadTimeZone(name, &zone)) {
    std::cerr << "The time zone " << name << " is missing; install tzdata.\n";
    std::abort();
  }
  return zone;
}

// What sets one network apart. Each feature is absent from many, so that it cannot mask another.
struct Style {
  bool chain = false;  // Lines of one hop, end to end, so that journeys need many rides.
  Seconds grid = 0;    // Every scheduled time is a multiple of it.
  Seconds busy_length = 0;
  int zero_hop_percent = 0;
  int overtaking_percent = 0;
  int loop_percent = 0;
  int boarding_rule_percent = 0;
  int frequency_percent = 0;
  int other_service_percent = 0;
  int stray_percent = 0;  // Of trips, outside the busy hours.
  int cluster_percent = 0;
  int stations = 0;
  int change_rules = 0;
  int pathway_percent = 0;
  int vehicle_rules = 0;  // Changes that get rules for their routes and trips.
  int seat_links = 0;
  int other_zones = 0;
};

Style RandomStyle(Dice& dice) {
  Style style{.chain = dice.Percent(15),
              .grid = dice.OneOf({1, 30, 60, 60, 300, 300}),
              .busy_length = dice.OneOf({15 * kMinute, kHour, 2 * kHour, 2 * kHour, 4 * kHour}),
              .zero_hop_percent = dice.OneOf({0, 0, 20, 75}),
              .overtaking_percent = dice.OneOf({0, 30, 80}),
              .loop_percent = dice.OneOf({0, 40}),
              .boarding_rule_percent = dice.OneOf({0, 0, 15}),
              .frequency_percent = dice.OneOf({0, 0, 25}),
              .other_service_percent = dice.OneOf({0, 30}),
              .stray_percent = dice.OneOf({0, 0, 20}),
              .cluster_percent = dice.OneOf({0, 15, 40}),
              .stations = dice.OneOf({0, 0, 1, 2}),
              .change_rules = dice.OneOf({0, 0, 3, 10}),
              .pathway_percent = dice.OneOf({0, 60}),
              .vehicle_rules = dice.OneOf({0, 0, 4, 16}),
              .seat_links = dice.OneOf({0, 0, 5, 12}),
              .other_zones = dice.OneOf({0, 0, 0, 1, 2})};
  if (style.chain) {
    // Shortcuts and gaps would leave few long journeys.
    style.cluster_percent /= 4;
    style.boarding_rule_percent /= 4;
    style.stations /= 2;
    style.change_rules /= 3;
    style.vehicle_rules /= 4;
    style.seat_links /= 3;
  }
  return style;
}

class NetworkMaker {
 public:
  explicit NetworkMaker(uint64_t seed)
      : random_(seed), dice_(random_), style_(RandomStyle(dice_)) {}

  RandomNetwork Make(int long_lines) && {
    const ChangeOptions options{.min_transfer = dice_.OneOf({0, 60, 120}),
                                .walk_radius_meters = dice_.OneOf({0.0, 200.0, 200.0, 400.0}),
                                .link_radius_meters = 0,
                                .detour = 1};
    feed_.agencies.Add({.id = "agency", .name = "Agency"});
    ChooseDay();
    AddServices();
    AddStops();
    AddPathways();
    if (style_.chain) {
      AddChain(options.min_transfer);
    } else {
      AddMesh();
    }
    for (int line = 0; line < long_lines; ++line) AddLongLine();
    AddSeatLinks();
    for (int rule = 0; rule < style_.change_rules; ++rule) AddStopRule();
    for (int change = 0; change < style_.vehicle_rules; ++change) AddVehicleRules();
    const Time now = DayStart(today_, feed_.zone) + opening_ + dice_.Between(-20, 5) * kMinute;
    AddWhatRestrictionsAskAbout();
    return {.feed = feed_,
            .options = options,
            .now = now,
            .runs_soon = RunsScheduledBetween(feed_, now - kHour, now + 6 * kHour),
            .runs_of_day = RunsScheduledBetween(feed_, now - 6 * kHour, now + kDay + 2 * kHour)};
  }

 private:
  Seconds OnGrid(Seconds low, Seconds high) {
    const Seconds grid = style_.grid;
    const int first = (low + grid - 1) / grid;
    return grid * dice_.Between(first, std::max(first, high / grid));
  }

  void ChooseDay() {
    std::vector<std::string> zones = {"UTC", "America/New_York", "Asia/Kolkata",
                                      "Pacific/Kiritimati", "Pacific/Pago_Pago"};
    dice_.Shuffle(zones);
    zones.resize(1 + style_.other_zones);
    const bool clocks_change = dice_.Percent(zones.size() > 1 ? 35 : 15);
    if (clocks_change) zones[dice_.Below(zones.size())] = "Europe/Berlin";
    feed_.zone = LoadZone(zones.front());
    for (size_t other = 1; other < zones.size(); ++other) {
      feed_.agencies.Add({.id = zones[other], .name = "Other", .zone = LoadZone(zones[other])});
    }
    if (!clocks_change) {
      today_ = Date(2026, 6, 1) + dice_.Between(0, 6);
      opening_ = dice_.OneOf({0, 8, 8, 16, 23}) * kHour;
      return;
    }
    const Date date = dice_.OneOf({Date(2026, 3, 29), Date(2026, 10, 25)});
    const Time opening = DayStart(date, LoadZone("Europe/Berlin")) + dice_.Between(0, 2) * kHour;
    today_ = DayStart(date, feed_.zone) <= opening ? date : date - 1;
    opening_ = static_cast<Seconds>(opening - DayStart(today_, feed_.zone));
  }

  void AddServices() {
    Service daily{.id = "daily", .first = today_ - kCalendarDays, .last = today_ + kCalendarDays};
    daily.weekdays.fill(true);
    feed_.services.Add(daily);
    for (int number = 1; number <= 3; ++number) {
      Service service{.id = absl::StrCat("service", number),
                      .first = today_ + dice_.OneOf({-kCalendarDays, -kCalendarDays, 0, 1}),
                      .last = today_ + dice_.OneOf({kCalendarDays, kCalendarDays, 0, 1})};
      service.last = std::max(service.first, service.last);
      const int weekday_percent = dice_.OneOf({0, 60, 100});
      for (bool& weekday : service.weekdays) weekday = dice_.Percent(weekday_percent);
      for (Date date = today_ - 1; date <= today_ + 2; ++date) {
        if (dice_.Percent(30)) service.added.insert(date);
        if (dice_.Percent(15)) service.removed.insert(date);
      }
      feed_.services.Add(std::move(service));
    }
  }

  StopIndex AddStop(StopKind kind, Coordinates coordinates, std::optional<StopIndex> parent) {
    const std::string id = absl::StrCat("stop", feed_.stops.size());
    return feed_.stops.Add(
        {.id = id, .name = id, .coordinates = coordinates, .kind = kind, .parent = parent});
  }

  // Up to some 300 m away, so that only some stops of a cluster are within a walk of each other.
  Coordinates Near(Coordinates center) {
    if (dice_.Percent(15)) return center;
    return {.latitude = center.latitude + dice_.Between(-200, 200) * 1e-5,
            .longitude = center.longitude + dice_.Between(-300, 300) * 1e-5};
  }

  // The served platforms come first, so a chain runs from the first stop to the last one served.
  void AddStops() {
    const int count = style_.chain ? dice_.Between(11, 12) : dice_.Between(5, 10);
    Coordinates site{.latitude = 48, .longitude = 11};
    for (int number = 0; number < count; ++number) {
      if (!dice_.Percent(style_.cluster_percent)) site.latitude += 0.02;
      served_.push_back(AddStop(StopKind::kPlatform, Near(site), std::nullopt));
    }
    if (dice_.Percent(25)) {
      if (dice_.Percent(30)) site.latitude += 0.02;
      AddStop(StopKind::kPlatform, Near(site), std::nullopt);
    }
    const size_t platforms = feed_.stops.size();
    for (int station = 0; station < style_.stations; ++station) AddStation(platforms);
    for (Stop& stop : feed_.stops) {
      if (dice_.Percent(4)) stop.coordinates.reset();
    }
  }

  // Gathers a few of the first `platforms` stops, and now and then adds an entrance or the like.
  void AddStation(size_t platforms) {
    const size_t first = dice_.Below(platforms - 1);
    const size_t end = std::min(platforms, first + dice_.Between(2, 3));
    const Coordinates site = *feed_.stops[StopIndex(first)].coordinates;
    const StopIndex station = AddStop(StopKind::kStation, site, std::nullopt);
    for (size_t number = first; number < end; ++number) {
      Stop& platform = feed_.stops[StopIndex(number)];
      platform.parent = station;
      platform.coordinates = Near(site);
    }
    if (dice_.Percent(40)) AddStop(StopKind::kPlatform, Near(site), station);
    if (dice_.Percent(40)) {
      AddStop(StopKind::kOther, site, dice_.OneOf({station, StopIndex(first)}));
    }
  }

  std::vector<StopIndex> PlatformsOf(StopIndex place) const {
    std::vector<StopIndex> platforms;
    for (const StopIndex stop : feed_.stops.indices()) {
      if (StandsFor(feed_, place, stop)) platforms.push_back(stop);
    }
    return platforms;
  }

  void AddPathways() {
    for (const StopIndex station : feed_.stops.indices()) {
      if (feed_.stops[station].kind != StopKind::kStation) continue;
      for (const StopIndex from : PlatformsOf(station)) {
        for (const StopIndex to : PlatformsOf(station)) {
          if (from == to || !dice_.Percent(style_.pathway_percent)) continue;
          feed_.station_walks.push_back({from, to, dice_.OneOf({0, 20, 60, 180, 600})});
        }
      }
    }
  }

  // The platform itself, its station, or another platform of that.
  StopIndex StopAround(StopIndex platform) {
    const std::optional<StopIndex> station = feed_.stops[platform].parent;
    if (!station || dice_.Percent(40)) return platform;
    return dice_.Percent(70) ? *station : dice_.OneOf(PlatformsOf(*station));
  }

  ChangeRule RandomRule(StopIndex from, StopIndex to) {
    ChangeRule rule{.from = StopAround(from), .to = StopAround(to)};
    rule.type = dice_.OneOf({ChangeType::kUsual, ChangeType::kTimed, ChangeType::kMinimumTime,
                             ChangeType::kMinimumTime, ChangeType::kForbidden});
    if (rule.type == ChangeType::kMinimumTime && dice_.Percent(85)) {
      rule.minimum_time = dice_.OneOf({0, 30, 60, 300, 600});
    }
    return rule;
  }

  void AddStopRule() {
    const StopIndex from = dice_.OneOf(served_);
    const StopIndex to = dice_.Percent(35) ? from : dice_.OneOf(served_);
    feed_.change_rules.push_back(RandomRule(from, to));
  }

  TripFilter RandomFilter(TripIndex trip) {
    const int draw = dice_.Between(1, 100);
    if (draw <= 40) return {.trip = trip};
    if (draw <= 75) return {.route = feed_.trips[trip].route};
    return {};
  }

  // On the clock of the first zone, for the trip's first run.
  Seconds TimeOfDay(const Trip& trip, Seconds time) const {
    return time - trip.calls.front().departure + StartTimes(trip).front() - ZoneShift(trip.route);
  }

  // A few rules that contend for a change that the times make likely.
  void AddVehicleRules() {
    const TripIndex from_trip = RandomTrip();
    const Trip& arriving = feed_.trips[from_trip];
    const Call& alight = arriving.calls[1 + dice_.Below(arriving.calls.size() - 1)];
    const bool anywhere = dice_.Percent(35);
    std::vector<std::pair<TripIndex, StopIndex>> onward;
    for (const TripIndex index : feed_.trips.indices()) {
      const Trip& trip = feed_.trips[index];
      for (size_t position = 0; position + 1 < trip.calls.size(); ++position) {
        const Call& call = trip.calls[position];
        const Seconds wait = TimeOfDay(trip, call.departure) - TimeOfDay(arriving, alight.arrival);
        if ((wait + 10 * kDay) % kDay > 30 * kMinute || index == from_trip) continue;
        if (anywhere || call.stop == alight.stop) onward.emplace_back(index, call.stop);
      }
    }
    if (onward.empty()) onward.emplace_back(RandomTrip(), alight.stop);
    const auto [to_trip, board] = dice_.OneOf(onward);
    for (int rules = dice_.Between(1, 3); rules > 0; --rules) {
      ChangeRule rule = RandomRule(alight.stop, board);
      rule.from_trips = RandomFilter(from_trip);
      rule.to_trips = RandomFilter(to_trip);
      feed_.change_rules.push_back(rule);
    }
  }

  BoardingRule RandomBoardingRule() {
    if (!dice_.Percent(style_.boarding_rule_percent)) return BoardingRule::kRegular;
    return dice_.OneOf({BoardingRule::kNone, BoardingRule::kNone, BoardingRule::kPhoneAgency,
                        BoardingRule::kAskDriver});
  }

  // Sets times that count from the first arrival.
  void SetTimes(std::vector<Call>& calls, Seconds longest_hop) {
    Seconds time = 0;
    for (Call& call : calls) {
      call.arrival = time;
      if (dice_.Percent(15)) time += OnGrid(1, 2 * kMinute);
      call.departure = time;
      if (!dice_.Percent(style_.zero_hop_percent)) time += OnGrid(1, longest_hop);
    }
  }

  // A route, and a trip along it that serves as the model for the route's trips.
  Trip NewLine(const std::vector<StopIndex>& stops, Seconds longest_hop) {
    const std::string id = absl::StrCat("route", feed_.routes.size());
    const AgencyIndex agency(dice_.Below(feed_.agencies.size()));
    Trip line{.route = feed_.routes.Add({.id = id, .short_name = id, .agency = agency}),
              .headsign = id};
    uint32_t sequence = dice_.Between(0, 1);
    for (const StopIndex stop : stops) {
      line.calls.push_back({.stop = stop,
                            .sequence = sequence,
                            .pickup = RandomBoardingRule(),
                            .drop_off = RandomBoardingRule()});
      sequence += dice_.OneOf({1, 1, 10});
    }
    SetTimes(line.calls, longest_hop);
    lines_.push_back(line);
    return line;
  }

  // How far a route's clock is ahead of the first zone's today.
  Seconds ZoneShift(RouteIndex route) const {
    return static_cast<Seconds>(DayStart(today_, feed_.zone) -
                                DayStart(today_, ZoneOf(feed_, route)));
  }

  // `start` is the time of the first arrival on the first zone's clock, so that all zones are busy
  // together.
  void AddTrip(Trip trip, Seconds start, int runs) {
    start += ZoneShift(trip.route);
    while (start < 0) start += kDay;
    // In the small hours, the runs of two or three service days interleave.
    if (start < 5 * kHour) start += dice_.OneOf({0, 0, 0, kDay, kDay, 2 * kDay});
    AddTripAt(std::move(trip), start, runs);
  }

  // Here `start` is on the trip's own clock.
  TripIndex AddTripAt(Trip trip, Seconds start, int runs) {
    trip.id = absl::StrCat("trip", feed_.trips.size());
    // The first trip is daily, so that there is always a run to delay.
    trip.service = !feed_.trips.empty() && dice_.Percent(style_.other_service_percent)
                       ? ServiceIndex(dice_.Between(1, 3))
                       : kDailyService;
    if (runs > 1) {
      trip.frequencies = RandomFrequencies(start + trip.calls.front().departure, runs);
      start = OnGrid(0, 12 * kHour);  // Must make no difference.
    }
    for (Call& call : trip.calls) {
      call.arrival += start;
      call.departure += start;
    }
    return feed_.trips.Add(std::move(trip));
  }

  // One row, or two that adjoin, in either order.
  std::vector<Frequency> RandomFrequencies(Seconds first, int runs) {
    const Seconds longest_headway = style_.busy_length / runs;
    const int later_runs = dice_.Percent(30) ? 1 : 0;
    std::vector<Frequency> rows;
    for (const int count : {runs - later_runs, later_runs}) {
      if (count == 0) continue;
      const Seconds headway = OnGrid(kMinute, longest_headway);
      const Seconds end = first + (count - 1) * headway + dice_.OneOf({1, headway});
      rows.push_back({first, end, headway, /*exact=*/dice_.Percent(50)});
      first += count * headway;
    }
    dice_.Shuffle(rows);
    return rows;
  }

  void AddRuns(const Trip& line, int runs) {
    while (runs > 0) {
      Trip trip = line;
      if (dice_.Percent(style_.overtaking_percent)) {
        SetTimes(trip.calls, dice_.OneOf({3, 10, 25}) * kMinute);
      }
      const Seconds start = dice_.Percent(style_.stray_percent)
                                ? OnGrid(0, kDay)
                                : opening_ + OnGrid(0, style_.busy_length);
      const int count = dice_.Percent(style_.frequency_percent) ? std::min(runs, 3) : 1;
      AddTrip(std::move(trip), start, count);
      runs -= count;
    }
  }

  // Lines that together form a ring through all served platforms, and a few across it.
  std::vector<std::vector<StopIndex>> MeshLines() {
    std::vector<StopIndex> ring = served_;
    dice_.Shuffle(ring);
    ring.push_back(ring.front());
    std::vector<std::vector<StopIndex>> lines;
    for (auto first = ring.begin(); first + 1 != ring.end();) {
      const auto last = first + std::min<ptrdiff_t>(dice_.Between(1, 3), ring.end() - first - 1);
      lines.emplace_back(first, last + 1);
      first = last;
    }
    for (int across = dice_.Between(1, 3); across > 0; --across) {
      std::vector<StopIndex> stops = served_;
      dice_.Shuffle(stops);
      stops.resize(dice_.Between(2, 4));
      lines.push_back(std::move(stops));
    }
    for (std::vector<StopIndex>& stops : lines) {
      if (!dice_.Percent(style_.loop_percent)) continue;
      stops.push_back(dice_.OneOf(stops));
      if (dice_.Percent(50)) stops.push_back(dice_.OneOf(served_));
    }
    return lines;
  }

  void AddMesh() {
    const std::vector<std::vector<StopIndex>> lines = MeshLines();
    const Seconds longest_hop = std::min(style_.busy_length / 10, 10 * kMinute);
    for (const std::vector<StopIndex>& stops : lines) {
      AddRuns(NewLine(stops, longest_hop),
              (kRunsPerDay - style_.seat_links / 2) / static_cast<int>(lines.size()));
    }
  }

  // Three waves of runs that connect along the chain. A slow line saves rides, and one leads back.
  void AddChain(Seconds min_transfer) {
    std::vector<Seconds> waves(3);
    for (Seconds& wave : waves) wave = opening_ + OnGrid(0, style_.busy_length);
    for (size_t link = 0; link + 1 < served_.size(); ++link) {
      const Trip line = NewLine({served_[link], served_[link + 1]}, 4 * kMinute);
      for (Seconds& wave : waves) {
        AddTrip(line, wave, /*runs=*/1);
        wave += line.calls.back().arrival + OnGrid(min_transfer, min_transfer + kMinute);
      }
    }
    if (dice_.Percent(50)) {
      const size_t first = dice_.Below(6);
      AddRuns(NewLine({served_[first], served_[first + 4]}, kHour), 3);
    }
    AddRuns(NewLine({served_.back(), served_[5], served_.front()}, 10 * kMinute), 4);
  }

  // Its runs leave in the busy hours, where they vie with the quick ones, or at any time.
  void AddLongLine() {
    std::vector<StopIndex> stops = served_;
    dice_.Shuffle(stops);
    stops.resize(dice_.Between(2, 3));
    if (dice_.Percent(50)) {
      const Coordinates far{.latitude = 20.0 + static_cast<double>(feed_.stops.size())};
      stops[dice_.Below(stops.size())] = AddStop(StopKind::kPlatform, far, std::nullopt);
    }
    const Trip line = NewLine(stops, dice_.OneOf({2, 5, 5, 12, 40}) * kHour);
    for (int runs = dice_.Between(1, 2); runs > 0; --runs) {
      const bool busy = dice_.Percent(60);
      AddTrip(line, busy ? opening_ + OnGrid(0, style_.busy_length) : OnGrid(0, kDay), /*runs=*/1);
    }
  }

  // Links follow each other into chains, and share ends as splits and joins.
  void AddSeatLinks() {
    SeatLink link{RandomTrip(), RandomTrip()};
    for (int count = 0; count < style_.seat_links; ++count) {
      const int draw = dice_.Between(1, 100);
      if (draw <= 25) {
        link.from = link.to;
      } else if (draw > 40) {
        link.from = RandomTrip();
      }
      if (draw <= 70) {
        link.to = AddOnwardTrip(link.from);
      } else if (draw <= 85) {
        link.from = TripEndingBefore(link.to);
      } else {
        link.to = dice_.Percent(30) ? link.from : RandomTrip();
      }
      if (ZoneOfTrip(link.from) == ZoneOfTrip(link.to)) feed_.seat_links.push_back(link);
    }
  }

  TripIndex RandomTrip() { return TripIndex(dice_.Below(feed_.trips.size())); }

  absl::TimeZone ZoneOfTrip(TripIndex trip) const { return ZoneOf(feed_, feed_.trips[trip].route); }

  // One that ends shortly before `next` starts, if there is one.
  TripIndex TripEndingBefore(TripIndex next) {
    const Seconds start = StartTimes(feed_.trips[next]).back();
    std::vector<TripIndex> trips;
    for (const TripIndex index : feed_.trips.indices()) {
      const Trip& trip = feed_.trips[index];
      const Seconds wait = start - StartTimes(trip).front() - Length(trip);
      if (wait >= 0 && wait % kDay <= 20 * kMinute) trips.push_back(index);
    }
    return trips.empty() ? RandomTrip() : dice_.OneOf(trips);
  }

  // A trip that starts as `before` ends, or soon after, and mostly in the same place.
  TripIndex AddOnwardTrip(TripIndex before) {
    const Trip first = feed_.trips[before];
    std::vector<Trip> lines = lines_;
    std::erase_if(
        lines, [&](const Trip& line) { return ZoneOf(feed_, line.route) != ZoneOfTrip(before); });
    Trip trip = dice_.OneOf(lines);
    if (dice_.Percent(75)) trip.calls.front().stop = first.calls.back().stop;
    if (dice_.Percent(25)) trip.calls.front().pickup = BoardingRule::kNone;
    if (dice_.Percent(25)) feed_.trips[before].calls.back().drop_off = BoardingRule::kNone;

    Seconds departure = StartTimes(first).front() + Length(first);
    if (dice_.Percent(50)) departure += OnGrid(1, 5 * kMinute);
    // Past midnight, it may belong to the next service date.
    if (departure >= kDay && dice_.Percent(60)) departure -= kDay;
    const Seconds start = departure - trip.calls.front().departure;
    const bool repeats = dice_.Percent(first.frequencies.empty() ? 8 : 70);
    return AddTripAt(std::move(trip), start < 0 ? start + kDay : start, repeats ? 2 : 1);
  }

  // Mostly yes, or few journeys would be left for a passenger who needs it confirmed.
  Provision RandomProvision() {
    return dice_.Percent(80) ? Provision::kYes : dice_.OneOf({Provision::kUnknown, Provision::kNo});
  }

  // The last agency is one more of the first zone.
  void AddWhatRestrictionsAskAbout() {
    const AgencyIndex rival = feed_.agencies.Add({.id = "rival", .name = "Rival"});
    for (Route& route : feed_.routes) {
      route.type = kKnownRouteTypes[dice_.Below(kKnownRouteTypes.size())].first;
      if (route.agency == AgencyIndex(0) && dice_.Percent(25)) route.agency = rival;
    }
    for (Stop& stop : feed_.stops) {
      stop.wheelchair = stop.parent && dice_.Percent(50) ? Provision::kUnknown : RandomProvision();
    }
    for (Trip& trip : feed_.trips) {
      trip.wheelchair = RandomProvision();
      trip.bikes = RandomProvision();
    }
  }

  std::mt19937_64 random_;
  Dice dice_;
  Style style_;
  Feed feed_;
  Date today_;
  Seconds opening_ = 0;  // When the busy hours begin, on the service day's clock.
  std::vector<StopIndex> served_;
  std::vector<Trip> lines_;
};

}  // namespace

RandomNetwork MakeRandomNetwork(uint64_t seed) { return NetworkMaker(seed).Make(/*long_lines=*/0); }

RandomNetwork MakeNetworkWithLongRuns(uint64_t seed) {
  return NetworkMaker(seed).Make(/*long_lines=*/3);
}

const std::vector<RunName>& RunsToPickFrom(const RandomNetwork& network, Dice& dice) {
  return dice.Percent(90) && !network.runs_soon.empty() ? network.runs_soon : network.runs_of_day;
}

}  // namespace hubline::oracle
