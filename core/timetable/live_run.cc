#include "core/timetable/live_run.h"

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

}  // namespace hubline
