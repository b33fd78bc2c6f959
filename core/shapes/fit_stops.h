// Projects a trip's stops onto its shape, in order.
//
// The nearest point will not do where a shape passes a stop twice, and nor will the nearest point
// after the last stop's, since one early mistake then spoils the rest. So each stop gets a segment,
// none before the last stop's, such that the sum of these is least:
//  - the distance from each stop to its projection on its segment;
//  - each step back between two projections on one segment; and
//  - kLengthWeight times the way from the first projection to the last.
#pragma once

#include <span>
#include <vector>

#include "core/shapes/shape_geometry.h"

namespace hubline {

// Of two passes that are about as near to the first or last stop, it chooses the shorter trip.
inline constexpr double kLengthWeight = 0.005;

// For each stop, the metres along the shape, which never fall. There is a stop at least. Time and
// memory grow with stops times segments.
std::vector<double> FitStops(const MeasuredShape& shape, std::span<const Coordinates> stops);

}  // namespace hubline
