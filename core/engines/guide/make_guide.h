// Makes the guide that raptor/guide.h describes.
#pragma once

#include <cstdint>
#include <memory>
#include <stop_token>

#include "core/engines/raptor/guide.h"
#include "core/timetable/timetable.h"

namespace hubline {

struct GuideOptions {
  Time start = 0;
  Seconds length = 0;  // The least that the window should have: at most 15 hours.
  int64_t most_bytes = int64_t{400} << 20;  // Cells grow until the rows fit.
  int least_cell_bits = 4;                  // For boardings. Finer cells than this gain little.
  int threads = 1;
  std::stop_token stop;
};

// Null if even a single cell does not fit, and on a stop request.
std::shared_ptr<const Guide> MakeGuide(const Timetable& timetable,
                                       std::shared_ptr<const SpatialOrder> order,
                                       const GuideOptions& options);

}  // namespace hubline
