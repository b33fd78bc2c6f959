// Every walk: from and to a place, in a change, and the walk alone. Immutable once built.
#pragma once

#include <optional>
#include <span>

#include "core/walk/link_stops.h"
#include "core/walk/place.h"

namespace hubline {

class WalkNetwork {
 public:
  // `feed` must outlive this.
  explicit WalkNetwork(const Feed& feed) : feed_(feed) {}

  // First this, once. Fails with ResourceExhausted past a limit of feed_limits.h.
  absl::Status Build(const ChangeOptions& options);

  const RoutingStops& routing_stops() const { return routing_stops_; }
  const StopLocator& locator() const { return locator_; }
  const StopLinks& footpaths() const { return links_.footpaths; }
  const StopLinks& changes() const { return links_.changes; }
  std::span<const StopIndex> Platforms(StopIndex stop) const;

  // The routing stops of a platform, with no walk.
  Accesses AccessesAt(StopIndex platform) const;

  // Forward: the ways from `place` to a first ride. Backward: those from a last ride to `place`.
  Accesses AccessesOf(const Place& place, Direction direction, const Walking& walking = {}) const;

  // Whether both are stops, and stand for a common platform.
  bool ShareAStop(const Place& a, const Place& b) const;

  // The shortest, if there is any. Unless both are coordinates, the two then share an access stop.
  std::optional<DirectWalk> WalkBetween(JourneyEnd origin, JourneyEnd destination,
                                        const Walking& walking) const;

  // The time on foot in a change between two routing stops, or nothing if there is no such change.
  // It is the footpath's. But transfers.txt can allow a change that has no footpath, or in less
  // time: if the footpath then takes longer than the `time_for_it`, the walk takes the change time.
  std::optional<Seconds> WalkInChange(StopIndex from, StopIndex to, Time time_for_it) const;

 private:
  const Feed& feed_;
  PlatformLists platforms_;
  StopLocator locator_;
  RoutingStops routing_stops_;
  WalksAndChanges links_;
};

}  // namespace hubline
