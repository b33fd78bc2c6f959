// The benchmarks that feed snapshots of delays to a running planner.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "bench/common/door_questions.h"
#include "bench/common/figures.h"
#include "bench/common/workload.h"

namespace hubline {

struct LiveBenchOptions {
  int snapshots = 4;
  Seconds snapshot_interval = 30;
  DoorOptions door;
};

// Times door-to-door questions that leave now, under a polled feed that moves every running vehicle
// in each snapshot. It runs in real time, from 08:00.
absl::StatusOr<Figures> RunLiveBench(BenchDay day, const LiveBenchOptions& options);

struct SoakOptions {
  double most_growth_percent = 10;
  Seconds snapshot_interval = 30;
};

// Whether a server grows or slows down over days.
//
// Plays three days of simulated snapshots and questions into a dispatcher, on a simulated clock,
// and compares the third day with the second, in which Europe's clocks change. That needs a
// schedule with the same service every day, such as the demo city. Fails if an update is refused or
// the engines disagree, and its verdict does if a figure grows too much.
absl::StatusOr<Figures> RunSoakBench(const std::shared_ptr<const Schedule>& schedule,
                                     const SoakOptions& options);

}  // namespace hubline
