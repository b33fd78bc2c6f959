// Traces the area of a surface that lies within a travel time, by marching squares.
#pragma once

#include <vector>

#include "core/areas/grid.h"

namespace hubline {

// Its last point is its first. As GeoJSON wants it, the area lies to its left.
using Ring = std::vector<Coordinates>;

// The outer ring, and then the holes.
using Polygon = std::vector<Ring>;

// They hold the centres of exactly the cells within `most`. No two rings meet, and the polygons for
// a shorter time lie within those for a longer. `seconds_per_cell` is the time to walk across one.
std::vector<Polygon> TraceOutlines(const TravelSurface& surface, Seconds most,
                                   double seconds_per_cell);

double SquareMetersOf(const std::vector<Polygon>& polygons);

}  // namespace hubline
