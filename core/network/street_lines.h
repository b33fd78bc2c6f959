// The streets to draw on a map of some area.
#pragma once

#include <cstddef>
#include <vector>

#include "core/feed/geometry.h"

namespace hubline {

struct StreetLine {
  std::vector<Coordinates> points;
  bool is_named = false;
};

// Those that meet the box, without the points that a map of all of it would not show. The map says
// nothing of a road's rank, so the names with the most length in the box come first, and streets
// with no name last. It ends before the line that would pass `most_points`.
std::vector<StreetLine> StreetsWithin(const Streets& streets, const Box& box, size_t most_points);

}  // namespace hubline
