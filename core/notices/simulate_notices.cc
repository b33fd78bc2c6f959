#include "core/notices/simulate_notices.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/feed/geometry.h"
#include "core/network/coverage.h"
#include "core/realtime/feed_scope.h"
#include "core/shapes/ride_line.h"

namespace hubline {
namespace {

// Puts the vehicle at this share of the way along a line.
void PlaceAlong(const std::vector<Coordinates>& line, double share, VehiclePosition& vehicle) {
  double left = 0;
  for (size_t i = 1; i < line.size(); ++i) left += share * DistanceMeters(line[i - 1], line[i]);
  for (size_t i = 1; i < line.size(); ++i) {
    const Coordinates& from = line[i - 1];
    const double length = DistanceMeters(from, line[i]);
    if (left > length && i + 1 < line.size()) {
      left -= length;
      continue;
    }
    const double part = length > 0 ? std::min(left / length, 1.0) : 0;
    const double north = line[i].latitude - from.latitude;
    const double east = line[i].longitude - from.longitude;
    vehicle.latitude = static_cast<float>(from.latitude + part * north);
    vehicle.longitude = static_cast<float>(from.longitude + part * east);
    vehicle.bearing = static_cast<float>(
        std::atan2(east * std::cos(from.latitude * kRadiansPerDegree), north) / kRadiansPerDegree);
    return;
  }
}

VehiclePosition SimulateVehicle(const FeedScope& scope, const LiveRun& live, const Run& run,
                                Time now) {
  constexpr uint32_t kOccupancies = 4;
  const Feed& feed = scope.schedule().feed();
  const auto next = std::ranges::lower_bound(live.calls.begin() + 1, live.calls.end() - 1, now, {},
                                             &LiveCall::arrival);
  const LiveCall& last = *(next - 1);
  VehiclePosition vehicle{
      .trip = {.trip_id = std::string(scope.BareId(live.trip_id)),
               .start_date = FormatDate(run.date),
               .start_time = live.start_time ? FormatTimeOfDay(*live.start_time) : ""},
      .label = absl::StrCat(run.start.value()),
      .stop_sequence = next->sequence,
      .occupancy = run.start.value() % kOccupancies};
  const Stretch hop{.model = live.model,
                    .first = static_cast<size_t>(next - live.calls.begin() - 1),
                    .stops = {last.stop, next->stop}};
  const double share = static_cast<double>(std::max<Time>(now - last.departure, 0)) /
                       static_cast<double>(std::max<Time>(next->arrival - last.departure, 1));
  PlaceAlong(DrawRide(feed, hop).points, share, vehicle);
  return vehicle;
}

void AddAlerts(const FeedScope& scope, const Trip& trip, Time now, FeedMessage& message) {
  constexpr int32_t kMaintenance = 9;
  constexpr int32_t kConstruction = 10;
  constexpr int32_t kSignificantDelays = 3;
  constexpr int32_t kAccessibilityIssue = 11;
  const Feed& feed = scope.schedule().feed();
  const auto add = [&](const char* id, Alert alert) {
    message.entities.push_back({.id = id, .alert = std::move(alert)});
  };
  add("works", {.selectors = {{.route_id = std::string(scope.BareId(feed.routes[trip.route].id))}},
                .cause = kConstruction,
                .effect = kSignificantDelays,
                .header = {{"Works along this line", "en"}, {"Travaux sur cette ligne", "fr"}},
                .description = {{"Allow a few minutes more.", "en"},
                                {"Prévoyez quelques minutes de plus.", "fr"}}});
  const Stop& first = feed.stops[trip.calls.front().stop];
  add("lift", {.selectors = {{.stop_id = std::string(scope.BareId(first.id))}},
               .cause = kMaintenance,
               .effect = kAccessibilityIssue,
               .header = {{absl::StrCat("One lift at ", first.name, " is out of order"), "en"}}});
  const Stop& second = feed.stops[trip.calls[1].stop];
  const auto noon =
      static_cast<uint64_t>(ServiceDayStart(LocalDate(now, feed.zone) + 1, feed.zone) + kDay / 2);
  add("closure", {.impact_periods = {{noon, noon + kHour}},
                  .selectors = {{.stop_id = std::string(scope.BareId(second.id))}},
                  .cause = kMaintenance,
                  .effect = kNoServiceEffect,
                  .header = {{absl::StrCat(second.name, " is closed for an hour"), "en"}}});
}

}  // namespace

FeedMessage SimulateNotices(const Timetable& timetable, Time now) {
  const Schedule& schedule = timetable.schedule();
  const Feed& feed = schedule.feed();
  const FeedScope scope(schedule, feed.parts.empty() ? FeedPart() : feed.parts.front(), {});
  FeedMessage message{.header = {.timestamp = static_cast<uint64_t>(now)}};
  AddAlerts(scope, *feed.trips.begin(), now, message);
  for (const RunningRun& running : RunsUnderWay(timetable, now)) {
    const LiveRun live = timetable.Describe(running.run);
    if (!live.trip_id.starts_with(scope.FullId(""))) continue;
    message.entities.push_back(
        {.id = absl::StrCat(FormatDate(running.run.date), "-", running.run.start.value()),
         .vehicle = SimulateVehicle(scope, live, running.run, now)});
  }
  return message;
}

}  // namespace hubline
