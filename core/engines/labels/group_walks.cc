#include "core/engines/labels/group_walks.h"

#include <algorithm>

namespace hubline {

void GroupAccesses(const SpatialOrder& order, const Accesses& accesses,
                   std::vector<GroupWalks>& groups) {
  // By group: where it is in `groups`, if that is where it is. So it needs no clearing.
  thread_local std::vector<uint32_t> places;
  places.resize(std::max(places.size(), order.CountRuns(kGroupBits)));
  groups.clear();
  for (const Access& access : accesses) {
    const Ordinal stop = order.OrdinalOf(access.stop);
    const uint32_t group = stop / kGroupSize;
    uint32_t& place = places[group];
    if (place >= groups.size() || groups[place].group != group) {
      place = static_cast<uint32_t>(groups.size());
      groups.push_back({.group = group});
      groups.back().walks.fill(kUnreached);
    }
    GroupWalks& walks = groups[place];
    walks.walks[stop % kGroupSize] = access.walk;
    walks.accesses[stop % kGroupSize] = &access;
    walks.least_walk = std::min(walks.least_walk, access.walk);
  }
}

}  // namespace hubline
