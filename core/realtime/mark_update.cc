#include "core/realtime/mark_update.h"

#include <algorithm>
#include <vector>

#include "core/realtime/find_run.h"
#include "core/realtime/limits.h"

namespace hubline {
namespace {

void NameStops(const FeedScope& scope, const Trip& trip, std::vector<StopTimeUpdate>& updates) {
  for (StopTimeUpdate& update : updates) {
    if (!update.stop_sequence || !update.stop_id.empty()) continue;
    const auto call =
        std::ranges::lower_bound(trip.calls, *update.stop_sequence, {}, &Call::sequence);
    if (call == trip.calls.end() || call->sequence != *update.stop_sequence) continue;
    const std::string_view id = scope.BareId(scope.schedule().feed().stops[call->stop].id);
    if (id.size() <= kLongestRealtimeText) update.stop_id = id;
  }
}

}  // namespace

void MarkUpdate(const FeedScope& scope, Time timestamp, TripUpdate& update) {
  if (AddsRun(update)) return;
  Findings unreported;
  const std::optional<NamedRun> named = FindRun(scope, update, timestamp, unreported);
  if (!named) return;
  update.mark = MarkRun(scope.schedule(), named->run);
  update.trip.start_date = FormatDate(named->named_date);
  if (update.trip.relationship == TripRelationship::kReplacement || update.trip.modified) return;
  NameStops(scope, scope.schedule().TripOf(named->run.start), update.calls);
}

bool MarkOrFollow(const FeedScope& scope, Time timestamp, TripUpdate& update) {
  if (!update.mark) {
    MarkUpdate(scope, timestamp, update);
    return true;
  }
  const Schedule& schedule = scope.schedule();
  const std::optional<Run> run = FollowRun(schedule, *update.mark);
  if (!run) return false;
  const Trip& trip = schedule.TripOf(run->start);
  if (trip.id == update.mark->trip_id &&
      schedule.StartTime(run->start) == update.mark->first.departure) {
    return true;
  }
  update.mark = MarkRun(schedule, *run);
  update.trip = {.trip_id = std::string(scope.BareId(trip.id)),
                 .start_date = FormatDate(run->date),
                 .start_time = FormatTimeOfDay(schedule.StartTime(run->start)),
                 .relationship = update.trip.relationship,
                 .modified = update.trip.modified};
  return true;
}

}  // namespace hubline
