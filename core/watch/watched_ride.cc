#include "core/watch/watched_ride.h"

#include <cstdlib>
#include <utility>

namespace hubline {
namespace {

std::optional<Run> FindWatchedRun(const Timetable& timetable, const WatchedRide& ride) {
  if (ride.added) return timetable.FindAddedRun({ride.date, ride.trip_id, ride.start_time});
  const absl::StatusOr<Run> run =
      MatchRun(timetable.schedule(), ride.trip_id, ride.date, ride.start_time);
  return run.ok() ? std::optional(*run) : std::nullopt;
}

// Two of a call's number, scheduled time and station make it the same call. Failing that, the
// nearest in time at that station will do.
std::optional<int> FindWatchedCall(const FoundRun& run, const WatchedCall& wanted,
                                   Time LiveCall::* scheduled, int first_position) {
  const auto station_of = [&](StopIndex stop) {
    return run.schedule->feed().stops[stop].parent.value_or(stop);
  };
  const std::optional<StopIndex> stop = run.schedule->FindStop(wanted.stop_id);
  std::optional<int> best;
  std::pair<bool, Time> least_doubt;
  for (int position = first_position; position <= run.last_position(); ++position) {
    const LiveCall& call = run.live.calls[position];
    const bool same_number = call.sequence == wanted.sequence;
    const Time shift = std::abs(call.*scheduled - wanted.scheduled);
    const bool same_station = stop && station_of(*stop) == station_of(call.stop);
    if (!same_station && !(same_number && shift == 0)) continue;
    const std::pair<bool, Time> doubt(!same_number && shift != 0, shift);
    if (best && doubt >= least_doubt) continue;
    best = position;
    least_doubt = doubt;
  }
  return best;
}

}  // namespace

FoundRun::FoundRun(const Timetable& timetable, const Run& of)
    : schedule(&timetable.schedule()), run(of), live(timetable.Describe(of)) {}

bool FoundRun::CanBoard(int position) const {
  const LiveCall& call = live.calls[position];
  return position < last_position() && !call.skipped && call.pickup != BoardingRule::kNone;
}

bool FoundRun::CanAlight(int position) const {
  const LiveCall& call = live.calls[position];
  return !call.skipped && call.drop_off != BoardingRule::kNone;
}

StopIndex FoundRun::RoutingStop(int position) const {
  return schedule->routing_stops().For(live.calls[position].stop, live.route, live.trip);
}

Ride FoundRun::RideBetween(int board, int alight, bool stays_seated) const {
  return {.run = run,
          .board_position = board,
          .alight_position = alight,
          .departure = live.calls[board].departure,
          .arrival = live.calls[alight].arrival,
          .stays_seated = stays_seated,
          .from = RoutingStop(board),
          .to = RoutingStop(alight)};
}

std::optional<FoundRide> FindRide(const Timetable& timetable, const WatchedRide& ride) {
  const std::optional<Run> run = FindWatchedRun(timetable, ride);
  if (!run || timetable.IsCancelled(*run)) return std::nullopt;
  FoundRide found{FoundRun(timetable, *run)};
  found.board = FindWatchedCall(found.run, ride.boarding, &LiveCall::scheduled_departure, 0);
  found.alight = FindWatchedCall(found.run, ride.alighting, &LiveCall::scheduled_arrival,
                                 found.board.value_or(-1) + 1);
  return found;
}

bool IsForgotten(const Timetable& timetable, const WatchedRide& ride) {
  const std::optional<FoundRide> found = FindRide(timetable, ride);
  return found ? !found->alight : !FindWatchedRun(timetable, ride);
}

}  // namespace hubline
