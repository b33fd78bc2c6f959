// Distances on the earth, taken as a sphere.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/feed/feed.h"

namespace hubline {

inline constexpr double kEarthRadiusMeters = 6'371'000;
inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;
inline constexpr double kMetersPerDegree = kEarthRadiusMeters * kRadiansPerDegree;  // Of latitude.
inline constexpr double kWalkMetersPerSecond = 1.2;

// In degrees, with its edges. Where west is greater than east, it crosses the 180th meridian.
struct Box {
  double south = 0;
  double west = 0;
  double north = 0;
  double east = 0;

  bool Contains(const Coordinates& point) const {
    const bool past_west = point.longitude >= west;
    const bool before_east = point.longitude <= east;
    return point.latitude >= south && point.latitude <= north &&
           (west <= east ? past_west && before_east : past_west || before_east);
  }
};

// Along a great circle.
inline double DistanceMeters(const Coordinates& from, const Coordinates& to) {
  const auto haversine = [](double degrees) {
    const double sine = std::sin(degrees * kRadiansPerDegree / 2);
    return sine * sine;
  };
  const double cosines =
      std::cos(from.latitude * kRadiansPerDegree) * std::cos(to.latitude * kRadiansPerDegree);
  const double angle =
      haversine(to.latitude - from.latitude) + cosines * haversine(to.longitude - from.longitude);
  return 2 * kEarthRadiusMeters * std::asin(std::min(1.0, std::sqrt(angle)));
}

inline Coordinates PointOf(const StreetNode& node) {
  return {node.latitude / kStreetUnitsPerDegree, node.longitude / kStreetUnitsPerDegree};
}

inline StreetNode NodeAt(const Coordinates& point) {
  return {static_cast<int32_t>(std::lround(point.latitude * kStreetUnitsPerDegree)),
          static_cast<int32_t>(std::lround(point.longitude * kStreetUnitsPerDegree))};
}

}  // namespace hubline
