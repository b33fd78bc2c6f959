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

// How far from a point its stops may lie, in a straight line. It reads and is set as plain metres,
// and whatever is set that way is a hard limit.
class WalkRadius {
 public:
  // The usual radius, which widens where it reaches no served platform.
  constexpr WalkRadius() = default;

  // NOLINTNEXTLINE(google-explicit-constructor)
  constexpr WalkRadius(double hard) : meters_(hard), is_automatic_(false) {}

  // NOLINTNEXTLINE(google-explicit-constructor)
  constexpr operator double() const { return meters_; }

  constexpr bool is_automatic() const { return is_automatic_; }

 private:
  double meters_ = 800;
  bool is_automatic_ = true;
};

// For the walks to and from coordinates.
struct Walking {
  WalkRadius radius_meters;
  double meters_per_second = kWalkMetersPerSecond;
  bool step_free = false;  // A question's need of a wheelchair sets this; see WalkingOf.

  friend bool operator==(const Walking&, const Walking&) = default;
};

// With the automatic radius: how many served platforms it widens to, and how far apart the ends
// of a walk alone may be.
inline constexpr size_t kPlatformsAfterWidening = 5;
inline constexpr double kUsualWalkAloneMeters = 2500;

inline constexpr double kLongestWalkMeters = 10'000;  // Of one that is asked for by itself.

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

// An end of a walk. One from or to a caller's own list of stops has neither field.
struct WalkEnd {
  std::optional<StopIndex> stop;
  std::optional<Coordinates> point;
};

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
