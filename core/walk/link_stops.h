// Turns a feed's geography and change rules into plain links.
#pragma once

#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/feed/routing_stops.h"
#include "core/walk/platform_walks.h"

namespace hubline {

struct WalksAndChanges {
  // For a journey's first and last walk, between platforms. Never from one to itself.
  StopLinks footpaths;
  // The least time from alighting at one routing stop to boarding at the other, or at the same one.
  // Where there is no link there is no change.
  StopLinks changes;
};

// Each step-free link is one of those on foot, and no quicker. So a wheelchair only takes journeys
// away, as the labels need.
struct LinkedStops {
  WalksAndChanges on_foot;
  std::optional<WalksAndChanges> step_free;  // Absent where no steps are known.
  absl::flat_hash_set<std::pair<StopIndex, StopIndex>>
      timed;  // The changes that are timed transfers.
};

// Fails with ResourceExhausted past a limit of feed_limits.h.
absl::StatusOr<LinkedStops> LinkStops(const Feed& feed, const PlatformLists& platforms,
                                      const RoutingStops& routing_stops, const PlatformWalks& walks,
                                      Seconds min_transfer);

}  // namespace hubline
