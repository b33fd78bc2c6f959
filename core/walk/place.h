// Where journeys start and end, and the ways between there and the stops.
#pragma once

#include <cstddef>
#include <optional>
#include <variant>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/feed/geometry.h"

namespace hubline {

// A stop or station, and the caller's own time between it and the place.
struct ListedStop {
  StopIndex stop;
  Seconds time = 0;
};

using StopList = std::vector<ListedStop>;

// A stop stands for its platforms, and has their footpaths. The other two have no footpaths beyond
// their own walks.
using Place = std::variant<StopIndex, Coordinates, StopList>;

// For the straight lines to and from coordinates.
struct Walking {
  double radius_meters = 500;
  double meters_per_second = kWalkMetersPerSecond;

  friend bool operator==(const Walking&, const Walking&) = default;
};

inline constexpr size_t kMostListedStops = 1000;
inline constexpr Seconds kLongestListedTime = 3 * kHour;
inline constexpr double kWidestWalkRadius = 5000;
inline constexpr double kSlowestWalk = 0.2;
inline constexpr double kFastestWalk = 10;

// A routing stop at which the rides may start or end, and the walk between it and the place.
struct Access {
  StopIndex stop;
  Seconds walk = 0;

  // The walk's other end, if the place is a stop. That of `stop` if there is no walk.
  std::optional<StopIndex> platform;
};

// No stop appears twice.
using Accesses = absl::InlinedVector<Access, 12>;

// A way with no ride. An end has a platform if its place is a stop.
struct DirectWalk {
  std::optional<StopIndex> origin;
  std::optional<StopIndex> destination;
  Seconds time = 0;
};

// A place, and what AccessesOf gives for it.
struct JourneyEnd {
  const Place& place;
  const Accesses& accesses;
};

}  // namespace hubline
