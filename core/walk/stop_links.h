// Footpaths and changes: the ways from one platform to another without a vehicle.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/feed/direction.h"
#include "core/feed/feed.h"

namespace hubline {

struct ChangeOptions {
  Seconds min_transfer = 120;
  double walk_radius_meters = 200;  // 0 leaves only the footpaths within stations.

  // Two lines that come within this walk of each other get a footpath where they are closest.
  double link_radius_meters = 1000;

  double detour = 1.3;  // A walk that no map covers is this many times its straight line.
};

// One end of a link, and the time that the link takes.
struct Link {
  StopIndex stop;
  Seconds time = 0;
};

// One-way links between stops, at most one for each ordered pair.
class StopLinks {
 public:
  StopLinks() = default;
  explicit StopLinks(const IndexedVector<StopIndex, std::vector<Link>>& outgoing);

  // Forward: the links that leave `stop`. Backward: those that lead to it.
  std::span<const Link> At(StopIndex stop, Direction direction) const {
    const Lists& lists = direction == Direction::kForward ? outgoing_ : incoming_;
    return {lists.links.data() + lists.starts[stop.value()],
            lists.links.data() + lists.starts[stop.value() + 1]};
  }

  std::optional<Seconds> Between(StopIndex from, StopIndex to) const;
  size_t size() const { return outgoing_.links.size(); }

 private:
  struct Lists {
    std::vector<size_t> starts;
    std::vector<Link> links;
  };

  static Lists Flatten(const IndexedVector<StopIndex, std::vector<Link>>& by_stop);

  Lists outgoing_;
  Lists incoming_;
};

}  // namespace hubline
