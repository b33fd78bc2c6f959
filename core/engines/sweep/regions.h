// Sweeping all connections for all hubs costs stops times connections. But an entry's journey
// boards at no stop above its hub, so the entries of a low hub seldom leave its city. A hub is
// therefore swept over a region: the runs that call in some areas. If it has no entry outside of
// those areas, no other run can extend one, and the sweep has found them all. Otherwise it needs a
// wider region.
//
// Such a sweep misses the ways that leave the region and come back. It may therefore keep an entry
// that one of those would have beaten or covered. That is still a real journey, and harms no
// answer.
#pragma once

#include <bitset>
#include <vector>

#include "core/engines/graph/connections.h"
#include "core/engines/sweep/areas.h"

namespace hubline {

using Region = std::bitset<kMostAreas>;  // By area.

class RegionCutter {
 public:
  // `areas` outlives this.
  RegionCutter(Connections connections, const Areas& areas);

  const Connections& all() const { return all_; }
  size_t CountConnections(const Region& region) const;
  Connections ConnectionsOf(const Region& region) const;

 private:
  struct RunHops {
    int32_t first = 0;
    int32_t end = 0;
    Region areas;  // Where it calls, or any run that a seat link joins to it.
  };

  Connections all_;
  std::vector<RunHops> runs_;
};

}  // namespace hubline
