// ListCalls of predict_calls.h.
#include <algorithm>

#include "core/realtime/predict_calls.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

// The time that the event's delay counts from, or 0. With no such thing, it is on time.
Time ScheduledTime(const StopTimeUpdate& call, const StopTimeEvent& event, Interval allowed,
                   const DelayBounds& bounds, Findings& findings) {
  const auto usable = [&](int64_t time) {
    if (time != 0 && !allowed.Contains(time)) {
      findings.Repair(UpdateReason::kTimeIgnored,
                      absl::StrCat(NameOf(call), ": ", time, " is far from the run's date"),
                      Blame(call));
    }
    return allowed.Contains(time);
  };
  if (usable(event.scheduled_time)) return event.scheduled_time;
  if (!usable(event.time)) return 0;
  const int32_t delay = event.delay.value_or(0);
  return IsCredible(delay, bounds) ? event.time - delay : event.time;
}

// With no schedule to hold them to, a wrong time shows only against the two calls around it.
void DropStrayCalls(UpdatedCalls& run, Findings& findings) {
  for (size_t i = 1; i + 1 < run.calls.size();) {
    const Time before = run.calls[i - 1].scheduled_departure;
    const Time after = run.calls[i + 1].scheduled_arrival;
    const Interval fitting{before - kMostBacktracking, after + kMostBacktracking};
    if (before > after || fitting.Contains(run.calls[i].scheduled_arrival)) {
      ++i;
      continue;
    }
    findings.Repair(UpdateReason::kTimeIgnored,
                    absl::StrCat(NameOf(*run.updates[i]), ": far from the calls around it"),
                    Blame(*run.updates[i]));
    run.calls.erase(run.calls.begin() + static_cast<ptrdiff_t>(i));
    run.updates.erase(run.updates.begin() + static_cast<ptrdiff_t>(i));
  }
}

// Calls are named by their sequence numbers, so those have to rise.
void Renumber(LiveCalls& calls) {
  const auto fall =
      std::ranges::adjacent_find(calls, std::ranges::greater_equal(), &LiveCall::sequence);
  if (fall == calls.end()) return;
  uint32_t sequence = 0;
  for (LiveCall& call : calls) call.sequence = ++sequence;
}

}  // namespace

std::optional<UpdatedCalls> ListCalls(const FeedScope& scope,
                                      std::span<const StopTimeUpdate> updates, Interval allowed,
                                      Findings& findings) {
  UpdatedCalls run;
  for (const StopTimeUpdate* update : InOrder(updates)) {
    std::optional<StopIndex> platform = scope.FindPlatform(update->assigned_stop_id);
    if (!platform) platform = scope.FindPlatform(update->stop_id);
    Time arrival = ScheduledTime(*update, update->arrival, allowed, scope.bounds(), findings);
    Time departure = ScheduledTime(*update, update->departure, allowed, scope.bounds(), findings);
    if (arrival == 0) arrival = departure;
    if (departure == 0) departure = arrival;

    if (!platform || arrival == 0) {
      if (update->relationship == CallRelationship::kSkipped) continue;
      findings.Repair(UpdateReason::kCallIgnored,
                      absl::StrCat(NameOf(*update), platform ? ": it has no time or scheduled_time"
                                                             : ": no platform of the schedule"),
                      Blame(*update));
      continue;
    }
    run.calls.push_back({.stop = *platform,
                         .sequence = update->stop_sequence.value_or(0),
                         .scheduled_arrival = arrival,
                         .scheduled_departure = departure});
    run.updates.push_back(update);
  }
  DropStrayCalls(run, findings);
  if (run.calls.size() < 2) {
    if (findings.Has(UpdateReason::kTimeIgnored)) return RefuseForItsTimes(findings);
    return findings.Refuse(UpdateReason::kNoUsableCalls,
                           absl::StrCat("a run needs 2 calls with a known platform and a time, "
                                        "and it lists ",
                                        run.calls.size()));
  }
  Renumber(run.calls);
  return run;
}

}  // namespace hubline
