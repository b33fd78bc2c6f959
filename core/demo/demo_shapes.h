// The courses of the demo city's lines, from corner to corner along its streets.
#pragma once

#include <memory>

#include "core/demo/street_grid.h"
#include "core/feed/feed.h"

namespace hubline {

// `feed` has the grid's stops, and its trips run along rows and columns. Those with the same stops
// come together.
std::shared_ptr<const Shapes> MakeDemoShapes(const StreetGrid& grid, const Feed& feed);

}  // namespace hubline
