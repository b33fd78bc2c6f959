#pragma once

#include <optional>

#include "core/feed/feed.h"

namespace hubline {

// A place with no position takes its parent's.
inline std::optional<Coordinates> PositionOf(const Feed& feed, StopIndex place) {
  while (!feed.stops[place].coordinates && feed.stops[place].parent) {
    place = *feed.stops[place].parent;
  }
  return feed.stops[place].coordinates;
}

}  // namespace hubline
