// Cuts a network into its cities: areas between which few vehicles run.
#pragma once

#include <cstdint>

#include "core/timetable/schedule.h"

namespace hubline {

using AreaIndex = Index<struct AreaTag>;

inline constexpr size_t kMostAreas = 256;

// No change leads from one area to another. A single city is a single area.
struct Areas {
  size_t count = 1;
  IndexedVector<StopIndex, AreaIndex> of_stop;
};

// They depend on the schedule alone.
Areas FindAreas(const Schedule& schedule);

}  // namespace hubline
