// The stops of one end of a journey, by the groups in which labels are kept.
#pragma once

#include <array>
#include <vector>

#include "core/journey/spatial_order.h"
#include "core/walk/place.h"

namespace hubline {

// Infinity, small enough not to overflow in sums. A single bit, so that SIMD code can OR it in.
inline constexpr Seconds kUnreached = Seconds{1} << 28;

struct GroupWalks {
  std::array<Seconds, kGroupSize> walks;  // By member. kUnreached for one that is out of reach.
  std::array<const Access*, kGroupSize> accesses;
  uint32_t group = 0;
  Seconds least_walk = kUnreached;
};

// Replaces `groups`, which then point into `accesses`.
void GroupAccesses(const SpatialOrder& order, const Accesses& accesses,
                   std::vector<GroupWalks>& groups);

}  // namespace hubline
