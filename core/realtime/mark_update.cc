#include "core/realtime/mark_update.h"

#include <algorithm>
#include <ranges>
#include <set>
#include <string>
#include <vector>

#include "core/realtime/detour.h"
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

// Its last run on one of `dates`, which a later edition is most likely to have too.
std::optional<Run> LastRunOn(const Schedule& schedule, TripIndex trip,
                             const std::set<Date>& dates) {
  if (schedule.StartsOf(trip).empty()) return std::nullopt;
  for (const Date date : std::views::reverse(dates)) {
    if (const Run run{schedule.StartsOf(trip).front(), date}; schedule.Operates(run)) return run;
  }
  return std::nullopt;
}

void MarkOriginal(const FeedScope& scope, TripUpdate& copy) {
  const std::optional<TripIndex> trip = scope.FindTrip(copy.trip.trip_id);
  const std::optional<Date> date = ParseDate(copy.properties.start_date);
  const std::optional<Run> run =
      trip && date ? LastRunOn(scope.schedule(), *trip, {*date}) : std::nullopt;
  if (!run) return;
  copy.mark = MarkRun(scope.schedule(), *run);
  NameStops(scope, scope.schedule().TripOf(run->start), copy.calls);
}

// Only where all the trips have the same stop under that number.
void NameStop(const FeedScope& scope, const std::vector<const Trip*>& trips,
              StopSelector& selector) {
  if (!selector.stop_sequence || !selector.stop_id.empty()) return;
  std::set<std::string> ids;
  for (const Trip* trip : trips) {
    std::vector<StopTimeUpdate> call = {{.stop_sequence = selector.stop_sequence}};
    NameStops(scope, *trip, call);
    ids.insert(call.front().stop_id);
  }
  if (ids.size() == 1) selector.stop_id = *ids.begin();
}

void MarkDetour(const FeedScope& scope, Time received_at, TripModifications& detour) {
  const Schedule& schedule = scope.schedule();
  const std::set<Date> dates =
      NearDates(detour.service_dates, LocalDate(received_at, schedule.zone()));
  std::vector<const Trip*> trips;
  for (const std::string& id : std::set(detour.trip_ids.begin(), detour.trip_ids.end())) {
    const std::optional<TripIndex> trip = scope.FindTrip(id);
    const std::optional<Run> run = trip ? LastRunOn(schedule, *trip, dates) : std::nullopt;
    if (!run) continue;
    detour.marks.push_back(MarkRun(schedule, *run));
    trips.push_back(&schedule.TripOf(run->start));
  }
  for (Modification& each : detour.modifications | std::views::take(kMostModifications)) {
    NameStop(scope, trips, each.first);
    if (each.last) NameStop(scope, trips, *each.last);
  }
}

}  // namespace

void MarkOrFollow(const FeedScope& scope, Time received_at, TripModifications& detour) {
  if (detour.marks.empty()) MarkDetour(scope, received_at, detour);
  if (detour.marks.empty()) return;
  detour.trip_ids.clear();
  for (const RunMark& mark : detour.marks) {
    const std::optional<Run> run = FollowRun(scope.schedule(), mark);
    if (run) detour.trip_ids.emplace_back(scope.BareId(scope.schedule().TripOf(run->start).id));
  }
}

void MarkUpdate(const FeedScope& scope, Time timestamp, TripUpdate& update) {
  if (update.trip.relationship == TripRelationship::kDuplicated) MarkOriginal(scope, update);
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
