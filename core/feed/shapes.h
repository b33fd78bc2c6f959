// The courses that vehicles take, and where each trip's calls lie on them, as plain records.
// core/shapes makes the cuts, and draws rides from them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/feed/feed.h"

namespace hubline {

using ShapeIndex = Index<struct ShapeTag>;
using CutIndex = Index<struct CutTag>;

inline constexpr double kShapeUnitsPerDegree = 1e6;

struct ShapePoint {
  int32_t latitude = 0;  // Both in kShapeUnitsPerDegree.
  int32_t longitude = 0;
};

// Two points at least. Segment n leads from point n to the next.
using Shape = std::vector<ShapePoint>;

// Where a call lies on a shape.
struct ShapeMark {
  static constexpr uint16_t kWholeSegment = 65'535;

  uint32_t segment = 0;
  uint16_t part = 0;          // Of kWholeSegment.
  bool straight_hop = false;  // The shape says nothing of the way to the next call.
};

// A shape, cut at one sequence of stops.
struct ShapeCut {
  ShapeIndex shape;
  std::vector<ShapeMark> marks;  // One for each call. None lies before the last.
};

struct Shapes {
  IndexedVector<ShapeIndex, Shape> all;  // Only those that a cut uses.
  IndexedVector<CutIndex, ShapeCut> cuts;
  IndexedVector<TripIndex, std::optional<CutIndex>> trip_cuts;  // One for each trip of the feed.
};

// Absent if the trip has no usable shape.
inline std::optional<CutIndex> CutOf(const Feed& feed, TripIndex trip) {
  return feed.shapes == nullptr ? std::nullopt : feed.shapes->trip_cuts[trip];
}

}  // namespace hubline
