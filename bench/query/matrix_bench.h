// `hubline-bench matrix`: travel time matrices from labels, against the scan.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "bench/common/figures.h"
#include "core/planner/options.h"
#include "core/timetable/schedule.h"

namespace hubline {

struct MatrixBenchOptions {
  Time time = 0;  // The first departure, and the planner's clock.
  PlannerOptions planner;
};

// Times the matrix of all platforms at one departure, and one of 100 by 100 with percentiles over
// an hour, on one thread. Fails if any cell differs between the engines, or labels cannot answer.
absl::StatusOr<Figures> RunMatrixBench(const std::shared_ptr<const Schedule>& schedule,
                                       MatrixBenchOptions options);

}  // namespace hubline
