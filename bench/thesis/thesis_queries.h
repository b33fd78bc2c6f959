// The queries of the thesis's experiment: stop to stop, at random, whether they have a journey or
// not.
#pragma once

#include <vector>

#include "bench/thesis/thesis_experiment.h"
#include "core/engines/labels/stop_labels.h"

namespace hubline {

// All for the same window of `timetable`.
struct Labelings {
  const Timetable& timetable;
  const Dptl& updated;
  const Dptl& fresh;
  const StopLabels& batch;
  const Dptl* updated_by_incpll;  // May be null.
};

// Holds all the labelings to each other on every query, and to the scan on the first 1,000.
absl::StatusOr<std::vector<QueryFigures>> CheckAndTimeQueries(const Labelings& labelings,
                                                              Interval leaving, int count);

}  // namespace hubline
