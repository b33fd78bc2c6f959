// The quickest ways through pathways between the platforms and entrances of each station.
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
  bool step_free = true;
};

// Fills in the feed's station_walks and entrance_walks. A way starts and ends at a platform or at
// any of its boarding areas. Fails with ResourceExhausted once a search from every platform and
// entrance has followed more than `max_steps` pathways.
absl::Status FindStationWalks(std::span<const Pathway> pathways, int64_t max_steps, Feed& feed);

}  // namespace hubline
