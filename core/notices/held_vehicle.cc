#include "core/notices/held_vehicle.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "core/realtime/find_run.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

// Also drops what is no number.
void KeepWithin(std::optional<float>& value, float least, float most) {
  if (value && (std::isnan(*value) || *value < least || *value > most)) value.reset();
}

void CleanPosition(VehiclePosition& said) {
  constexpr float kFullCircle = 360;
  constexpr float kGreatestSpeed = 400;
  constexpr uint32_t kFullestPercent = 1000;
  TripDescriptor& trip = said.trip;
  for (std::string* text : {&said.id, &said.label, &said.stop_id, &trip.trip_id, &trip.route_id,
                            &trip.start_date, &trip.start_time}) {
    *text = ValidText(*text);
  }
  KeepWithin(said.latitude, -90, 90);
  KeepWithin(said.longitude, -180, 180);
  KeepWithin(said.speed, 0, kGreatestSpeed);
  KeepWithin(said.bearing, -kFullCircle, kFullCircle);
  if (said.bearing) said.bearing = std::fmod(*said.bearing + kFullCircle, kFullCircle);
  if (said.occupancy_percent > kFullestPercent) said.occupancy_percent.reset();
}

void TakeRun(const Feed& feed, const LiveRun& run, Date date, HeldVehicle& held) {
  held.run = {
      .route_id = feed.routes[run.route].id, .trip_id = std::string(run.trip_id), .date = date};
  held.start_time = run.start_time;
  if (run.start_time) held.run.first_start = held.run.last_start = *run.start_time;

  const auto call = std::ranges::find_if(run.calls, [&](const LiveCall& each) {
    return held.stop_id.empty() ? each.sequence == held.said.stop_sequence
                                : feed.stops[each.stop].id == held.stop_id;
  });
  held.headsign = call == run.calls.end() ? run.headsign : HeadsignAt(feed, run, call->sequence);
  if (held.headsign.empty()) held.headsign = feed.stops[run.calls.back().stop].name;
  if (call != run.calls.end()) held.stop_id = feed.stops[call->stop].id;
}

// Takes the added run of the vehicle's trip id that fits what it says, and starts nearest in time.
bool MatchAddedRun(const Schedule& schedule, const LiveSources& sources, HeldVehicle& held) {
  std::optional<Time> least_gap;
  const RunFilter stated = held.run;
  const bool is_scheduled = schedule.FindTrip(stated.trip_id).has_value();
  const std::optional<Seconds> start = ParseTimeOfDay(held.said.trip.start_time);
  for (const auto& [name, run] : sources.AddedRunsOf(stated.trip_id)) {
    const Time gap = std::abs(run->calls.front().departure - held.measured_at);
    if (stated.date.value_or(name.date) != name.date || (least_gap && least_gap <= gap)) continue;
    if (is_scheduled && (!start || start != name.start_time)) continue;
    least_gap = gap;
    TakeRun(schedule.feed(),
            {.trip_id = name.trip_id,
             .start_time = name.start_time,
             .route = run->route,
             .headsign = run->headsign,
             .calls = run->calls,
             .model = run->model},
            name.date, held);
  }
  return least_gap.has_value();
}

void MatchScheduledRun(const FeedScope& scope, HeldVehicle& held) {
  Findings findings;
  const std::optional<NamedRun> named =
      FindRun(scope, {.trip = held.said.trip}, held.measured_at, findings);
  if (!named) {
    held.reason = NameOf(findings.details().begin()->first);
    return;
  }
  const Schedule& schedule = scope.schedule();
  const RunFacts facts = FactsOf(schedule, named->run);
  TakeRun(schedule.feed(),
          {.trip_id = facts.trip_id,
           .start_time = facts.start_time,
           .route = facts.route,
           .headsign = schedule.TripOf(named->run.start).headsign,
           .calls = ScheduledCalls(schedule, named->run),
           .model = schedule.starts()[named->run.start].trip},
          facts.date, held);
}

}  // namespace

HeldVehicle MatchVehicle(const FeedScope& scope, const LiveSources& sources,
                         VehiclePosition vehicle, const Receipt& receipt) {
  CleanPosition(vehicle);
  HeldVehicle held{.said = std::move(vehicle), .received_at = receipt.received_at};
  const VehiclePosition& said = held.said;
  // Trackers with no fix give 0, 0.
  if (said.latitude && said.longitude && (*said.latitude != 0 || *said.longitude != 0)) {
    held.point = {*said.latitude, *said.longitude};
  }
  const auto stated_time = static_cast<Time>(std::min<uint64_t>(said.timestamp, receipt.sent_at));
  held.measured_at = IsPlausible(stated_time) ? stated_time : receipt.sent_at;

  const auto full_id = [&](const std::string& id) { return id.empty() ? id : scope.FullId(id); };
  const TripDescriptor& trip = said.trip;
  held.stop_id = full_id(said.stop_id);
  held.run = {.route_id = full_id(trip.route_id),
              .trip_id = full_id(trip.trip_id),
              .date = ParseDate(trip.start_date)};
  held.start_time = ParseTimeOfDay(trip.start_time);
  if (trip.trip_id.empty() && (trip.route_id.empty() || trip.start_time.empty())) {
    held.reason = "no_trip";
  } else if (!MatchAddedRun(scope.schedule(), sources, held)) {
    MatchScheduledRun(scope, held);
  }
  return held;
}

}  // namespace hubline
