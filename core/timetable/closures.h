// Stops and trips that are out of service for some periods, on whatever dates those touch.
// Immutable, so any number of threads may share one.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "core/feed/interval_set.h"
#include "core/timetable/run_filter.h"

namespace hubline {

// With a platform, the runs that fit skip it if they are expected there within a period. With none,
// `runs` has a trip id, and a run that fits is cancelled if any of its scheduled time is within
// one.
struct Closure {
  std::optional<StopIndex> platform;
  RunFilter runs;

  friend bool operator==(const Closure&, const Closure&) = default;
  friend bool operator<(const Closure& a, const Closure& b) {
    return a.platform != b.platform ? a.platform < b.platform : a.runs.fields() < b.runs.fields();
  }
};

struct ClosedCount {
  int64_t stops = 0;
  int64_t trips = 0;
};

class Closures {
 public:
  using Periods = std::map<Closure, IntervalSet>;

  Closures() = default;
  Closures(const Schedule& schedule, Periods periods);

  const Periods& periods() const { return periods_; }
  bool empty() const { return periods_.empty(); }

  // False only if no run that keeps to the pattern's stops is touched.
  bool Concerns(PatternIndex pattern) const {
    return !concerned_.empty() && concerned_[pattern.value()];
  }

  // Marks the run's closed calls as skipped, and returns whether all of it is cancelled.
  bool Apply(const Feed& feed, const RunFacts& run, LiveCalls& calls) const;

  // Whether the run skips the platform, or with none is cancelled, at any of the times.
  bool Closes(const Feed& feed, const RunFacts& run, std::optional<StopIndex> platform,
              Interval times) const;

  // The platforms, and the schedule's trips, that have a closure in force at `time`.
  ClosedCount CountAt(const Schedule& schedule, Time time) const;

  // The time for which any closure is in one of the two and not in the other.
  IntervalSet DifferenceFrom(const Closures& other) const;

 private:
  Periods periods_;
  std::vector<bool> concerned_;  // By pattern.
  std::vector<bool> closed_;     // By stop: whether any closure names it.
};

}  // namespace hubline
