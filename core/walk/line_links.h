// Footpaths that join lines which do not meet. A wide radius for all footpaths would do as well,
// but would multiply the work of the sweep.
#pragma once

#include <vector>

#include "core/walk/stop_links.h"

namespace hubline {

using LinkLists = IndexedVector<StopIndex, std::vector<Link>>;

// Of the `walks` from each platform, the quickest from each line to each other, where a passenger
// can alight from the one and board the other. None if both call at one platform for that. A line
// is the trips of a route that have the same first and last stop.
LinkLists ClosestApproaches(const Feed& feed, const LinkLists& walks);

}  // namespace hubline
