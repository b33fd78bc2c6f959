// Cuts a shape at a trip's stops, and judges how well the two agree. docs/lines.md has the rules.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/shapes/shape_geometry.h"

namespace hubline {

// A hop that is drawn over this many times as long as the straight line is a detour.
inline constexpr double kDetourRatio = 3;

// The shape_dist_traveled of each point and of each call, in any one unit. Either is empty unless
// all have one.
struct StatedDistances {
  std::span<const double> points;
  std::span<const double> calls;
};

struct Cutting {
  std::vector<ShapeMark> marks;  // One for each call.
  std::vector<double> meters;    // From the first call to each, along the shape.

  bool distances_ignored = false;  // They were stated on both sides, but are not sound.

  // Each is the position of the first such call.
  std::optional<size_t> off_shape;
  std::optional<size_t> after_detour;
};

// `stops` has the position of each call's stop, if that has one. Gives nothing if the shape is of
// no use for over half of the hops.
std::optional<Cutting> CutShape(const MeasuredShape& shape,
                                std::span<const std::optional<Coordinates>> stops,
                                const StatedDistances& stated = {});

}  // namespace hubline
