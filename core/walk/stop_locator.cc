#include "core/walk/stop_locator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/feed/geometry.h"

namespace hubline {
namespace {

int BandOf(double latitude) {
  constexpr double kBandsPerDegree = 200;
  return static_cast<int>(std::floor(latitude * kBandsPerDegree));
}

constexpr auto kBandAndLongitude = [](const auto& placed) {
  return std::pair(placed.band, placed.point.longitude);
};

}  // namespace

StopLocator::StopLocator(const Feed& feed) {
  for (const StopIndex stop : feed.stops.indices()) {
    const std::optional<Coordinates>& point = feed.stops[stop].coordinates;
    if (point) stops_.push_back({BandOf(point->latitude), *point, stop});
  }
  std::ranges::sort(stops_, {}, kBandAndLongitude);
}

std::vector<NearbyStop> StopLocator::Within(const Coordinates& point, double radius_meters) const {
  // Half the sides of a box that holds the circle, in degrees.
  const double height =
      std::min((radius_meters + 1) / kEarthRadiusMeters / kRadiansPerDegree, 180.0);
  const double furthest_latitude = std::min(std::abs(point.latitude) + height, 90.0);
  const double width = height / std::cos(furthest_latitude * kRadiansPerDegree);

  std::vector<std::pair<double, NearbyStop>> by_latitude;
  const auto gather = [&](int band, double west, double east) {
    auto next = std::ranges::lower_bound(stops_, std::pair(band, west), {}, kBandAndLongitude);
    for (; next != stops_.end() && kBandAndLongitude(*next) <= std::pair(band, east); ++next) {
      const double meters = DistanceMeters(point, next->point);
      if (meters <= radius_meters)
        by_latitude.push_back({next->point.latitude, {next->stop, meters}});
    }
  };
  const double west = width < 180 ? point.longitude - width : -180;
  const double east = width < 180 ? point.longitude + width : 180;
  for (int band = BandOf(point.latitude - height); band <= BandOf(point.latitude + height);
       ++band) {
    gather(band, west, east);
    // What of the box lies across the date line.
    if (west < -180) gather(band, west + 360, 180);
    if (east > 180) gather(band, -180, east - 360);
  }
  std::ranges::sort(by_latitude, {},
                    [](const auto& found) { return std::pair(found.first, found.second.stop); });
  std::vector<NearbyStop> nearby;
  nearby.reserve(by_latitude.size());
  for (const auto& found : by_latitude) nearby.push_back(found.second);
  return nearby;
}

}  // namespace hubline
