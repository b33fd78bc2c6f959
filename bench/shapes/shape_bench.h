#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "bench/common/figures.h"

namespace hubline {

// Loads a feed with and without its shapes, and holds the lines of random rides to their stops.
// The verdict fails if under 99% end near them, or a detour is not in the feed's report.
absl::StatusOr<Figures> RunShapeBench(const std::string& gtfs);

}  // namespace hubline
