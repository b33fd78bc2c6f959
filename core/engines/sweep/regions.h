// Sweeping all connections for all hubs costs stops times connections. But an entry's journey
// boards at no stop above its hub. So where cities are linked only through a few high stops, the
// journeys of the lower hubs stay within their own city, and a sweep of that city finds them all.
//
// Such a sweep misses the ways that leave the city and come back. It may therefore keep an entry
// that one of those would have beaten or covered. That is still a real journey, and harms no
// answer.
#pragma once

#include <vector>

#include "core/engines/graph/connections.h"
#include "core/engines/labels/stop_labels.h"

namespace hubline {

// Hubs, and connections that hold the journey of each of their entries.
struct Region {
  Connections connections;
  std::vector<HubRank> hubs;
};

Region WholeNetwork(Connections connections, const HubOrder& hubs);

// Each hub is in one. The first has all the connections, and is alone unless splitting pays.
std::vector<Region> SplitIntoRegions(const Schedule& schedule, Connections connections,
                                     const HubOrder& hubs);

}  // namespace hubline
