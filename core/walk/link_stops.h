// Turns a feed's geography and change rules into plain links.
#pragma once

#include "absl/status/statusor.h"
#include "core/feed/routing_stops.h"
#include "core/walk/stop_links.h"
#include "core/walk/stop_locator.h"

namespace hubline {

struct WalksAndChanges {
  // For a journey's first and last walk, between platforms. Never from one to itself.
  StopLinks footpaths;
  // The least time from alighting at one routing stop to boarding at the other, or at the same one.
  // Where there is no link there is no change.
  StopLinks changes;
};

// Fails with ResourceExhausted past a limit of feed_limits.h.
absl::StatusOr<WalksAndChanges> LinkStops(const Feed& feed, const PlatformLists& platforms,
                                          const RoutingStops& routing_stops,
                                          const StopLocator& locator, const ChangeOptions& options);

}  // namespace hubline
