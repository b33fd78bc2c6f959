// `hubline-bench soak`: whether a server that takes snapshots for days grows or slows down.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "bench/common/figures.h"
#include "core/timetable/schedule.h"

namespace hubline {

struct SoakOptions {
  double most_growth_percent = 10;
  Seconds snapshot_interval = 30;
};

// Plays three days of simulated snapshots and questions into a dispatcher, on a simulated clock,
// and compares the third day with the second, in which Europe's clocks change. That needs a
// schedule with the same service every day, such as the demo city. Fails if an update is refused or
// the engines disagree, but not if a figure drifts.
absl::StatusOr<Figures> RunSoakBench(const std::shared_ptr<const Schedule>& schedule,
                                     const SoakOptions& options);

}  // namespace hubline
