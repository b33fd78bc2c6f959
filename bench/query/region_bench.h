// Labels one day of regions of 1, 3 and 10 linked cities, and compares the cost for each
// connection.
#pragma once

#include "absl/status/statusor.h"
#include "bench/common/figures.h"
#include "core/demo/demo_city.h"

namespace hubline {

// Fails if the labels and the scan disagree.
absl::StatusOr<Figures> RunRegionBench(const DemoCityOptions& city);

}  // namespace hubline
