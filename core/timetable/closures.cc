#include "core/timetable/closures.h"

#include <algorithm>
#include <set>
#include <string>
#include <utility>

namespace hubline {

Closures::Closures(const Schedule& schedule, Periods periods) : periods_(std::move(periods)) {
  if (periods_.empty()) return;
  concerned_.resize(schedule.patterns().size());
  closed_.resize(schedule.feed().stops.size());
  for (const auto& [closure, times] : periods_) {
    if (closure.platform) {
      closed_[closure.platform->value()] = true;
    } else if (const std::optional<TripIndex> trip = schedule.FindTrip(closure.runs.trip_id)) {
      for (const StartIndex start : schedule.StartsOf(*trip)) {
        concerned_[schedule.starts()[start].pattern.value()] = true;
      }
    }
  }
  for (const PatternIndex pattern : schedule.patterns().indices()) {
    const std::vector<StartIndex>& starts = schedule.patterns()[pattern].starts;
    const auto is_closed = [&](const Call& call) { return closed_[call.stop.value()]; };
    if (!starts.empty() && std::ranges::any_of(schedule.TripOf(starts.front()).calls, is_closed)) {
      concerned_[pattern.value()] = true;
    }
  }
}

bool Closures::Apply(const Feed& feed, const RunFacts& run, LiveCalls& calls) const {
  if (empty()) return false;
  for (LiveCall& call : calls) {
    call.skipped |=
        closed_[call.stop.value()] && Closes(feed, run, call.stop, {call.arrival, call.departure});
  }
  return Closes(feed, run, std::nullopt,
                {calls.front().scheduled_departure, calls.back().scheduled_arrival});
}

bool Closures::Closes(const Feed& feed, const RunFacts& run, std::optional<StopIndex> platform,
                      Interval times) const {
  const auto overlaps = [&](const Interval& period) { return period.Overlaps(times); };
  // Closures are in order of platform and then of trip id, where an empty one is for all trips.
  const auto closes_for = [&](std::string_view trip_id) {
    for (auto next = periods_.lower_bound({platform, {.trip_id = std::string(trip_id)}});
         next != periods_.end() && next->first.platform == platform &&
         next->first.runs.trip_id == trip_id;
         ++next) {
      if (next->first.runs.Fits(feed, run) &&
          std::ranges::any_of(next->second.intervals(), overlaps)) {
        return true;
      }
    }
    return false;
  };
  return closes_for(run.trip_id) || (platform && closes_for(""));
}

ClosedCount Closures::CountAt(const Schedule& schedule, Time time) const {
  std::set<StopIndex> stops;
  std::set<TripIndex> trips;
  for (const auto& [closure, times] : periods_) {
    if (!times.Around(time)) continue;
    if (closure.platform) {
      stops.insert(*closure.platform);
    } else if (const std::optional<TripIndex> trip = schedule.FindTrip(closure.runs.trip_id)) {
      trips.insert(*trip);
    }
  }
  return {std::ssize(stops), std::ssize(trips)};
}

IntervalSet Closures::DifferenceFrom(const Closures& other) const {
  IntervalSet difference;
  for (const auto& [some, others] : {std::pair(this, &other), std::pair(&other, this)}) {
    for (const auto& [closure, times] : some->periods_) {
      IntervalSet only = times;
      const auto twin = others->periods_.find(closure);
      if (twin != others->periods_.end()) only.Remove(twin->second);
      difference.Add(only);
    }
  }
  return difference;
}

}  // namespace hubline
