// The quickest ways through pathways between the platforms of each station.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/feed/feed.h"

namespace hubline {

// One direction of a row of pathways.txt.
struct Pathway {
  StopIndex from;
  StopIndex to;
  double seconds = 0;
};

// A way starts and ends at a platform or at any of its boarding areas. Fails with ResourceExhausted
// once the searches have followed more than `max_steps` pathways.
absl::StatusOr<std::vector<StationWalk>> FindStationWalks(const Feed& feed,
                                                          std::span<const Pathway> pathways,
                                                          int64_t max_steps);

}  // namespace hubline
