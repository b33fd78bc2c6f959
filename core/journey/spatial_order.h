// The routing stops in an order that keeps neighbours together. The stops near a point then lie in
// a few runs of it, so what is stored by run is read in few places.
#pragma once

#include <cstdint>
#include <vector>

#include "core/timetable/schedule.h"

namespace hubline {

// A stop's place in the order.
using Ordinal = uint32_t;

// The ordinals from a multiple of this up to the next form a group, in which stops go by their
// index.
inline constexpr int kGroupBits = 3;
inline constexpr Ordinal kGroupSize = 1 << kGroupBits;

// For any power of two, the ordinals from one multiple of it to the next are close together. Stops
// with no service come last.
class SpatialOrder {
 public:
  explicit SpatialOrder(const Schedule& schedule);

  size_t size() const { return stops_.size(); }
  Ordinal OrdinalOf(StopIndex stop) const { return ordinals_[stop]; }
  const IndexedVector<StopIndex, Ordinal>& ordinals() const { return ordinals_; }
  const std::vector<StopIndex>& stops() const { return stops_; }  // By ordinal.

  // How many runs of 2 to the power of `bits` ordinals it takes to hold all stops.
  size_t CountRuns(int bits) const { return (size() + (size_t{1} << bits) - 1) >> bits; }

 private:
  std::vector<StopIndex> stops_;
  IndexedVector<StopIndex, Ordinal> ordinals_;
};

}  // namespace hubline
