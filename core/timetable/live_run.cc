#include "core/timetable/live_run.h"

#include <algorithm>

namespace hubline {

LiveCall ScheduledCall(const Call& call, Time base) {
  return {.stop = call.stop,
          .sequence = call.sequence,
          .scheduled_arrival = base + call.arrival,
          .scheduled_departure = base + call.departure,
          .arrival = base + call.arrival,
          .departure = base + call.departure,
          .pickup = call.pickup,
          .drop_off = call.drop_off,
          .interpolated = call.interpolated};
}

LiveCalls CallsLeavingAt(const Trip& trip, Time departure) {
  const Time base = departure - trip.calls.front().departure;
  LiveCalls calls;
  calls.reserve(trip.calls.size());
  for (const Call& call : trip.calls) calls.push_back(ScheduledCall(call, base));
  return calls;
}

LiveCalls ScheduledCalls(const Schedule& schedule, const Run& run) {
  return CallsLeavingAt(schedule.TripOf(run.start),
                        schedule.DayStart(run) + schedule.StartTime(run.start));
}

std::string_view HeadsignAt(const Feed& feed, const LiveRun& run, uint32_t sequence) {
  if (run.call_headsigns != nullptr) {
    const auto stated = run.call_headsigns->find(sequence);
    if (stated != run.call_headsigns->end()) return stated->second;
  }
  if (!run.model) return run.headsign;
  const Trip& trip = feed.trips[*run.model];
  // A run that a realtime feed sends elsewhere no longer shows its scheduled signs.
  if (trip.call_headsigns.empty() || run.headsign != trip.headsign) return run.headsign;
  const auto call = std::ranges::lower_bound(trip.calls, sequence, {}, &Call::sequence);
  if (call == trip.calls.end()) return run.headsign;
  const std::string& own = feed.headsigns[trip.call_headsigns[call - trip.calls.begin()]];
  return own.empty() ? run.headsign : own;
}

}  // namespace hubline
