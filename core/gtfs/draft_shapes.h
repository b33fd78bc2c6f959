// The shapes of a feed while it is being read.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/feed/shapes.h"

namespace hubline {

using DraftShapeIndex = Index<struct DraftShapeTag>;
using DraftCutIndex = Index<struct DraftCutTag>;

// A row of shapes.txt, kept small since there may be tens of millions.
struct DraftShapePoint {
  ShapePoint point;
  uint32_t sequence = 0;
  float distance = -1;  // shape_dist_traveled; negative if there is none.
};

// One that trips.txt names.
struct DraftShape {
  std::string id;
  int64_t line = 0;                   // Its first in shapes.txt; 0 if it has none.
  std::vector<DraftShapePoint> rows;  // In order, once the file is read.
};

}  // namespace hubline
