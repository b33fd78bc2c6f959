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

std::array<double, 3> UnitVector(const Coordinates& point) {
  const double latitude = point.latitude * kRadiansPerDegree;
  const double longitude = point.longitude * kRadiansPerDegree;
  return {std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude),
          std::sin(latitude)};
}

constexpr auto kBandAndLongitude = [](const auto& placed) {
  return std::pair(placed.band, placed.point.longitude);
};

}  // namespace

StopLocator::StopLocator(const Feed& feed) {
  for (const StopIndex stop : feed.stops.indices()) {
    const std::optional<Coordinates>& point = feed.stops[stop].coordinates;
    if (point) stops_.push_back({BandOf(point->latitude), *point, stop, UnitVector(*point)});
  }
  std::ranges::sort(stops_, {}, [](const PlacedStop& placed) {
    return std::pair(kBandAndLongitude(placed), placed.stop);
  });
}

std::vector<NearbyStop> StopLocator::Within(const Coordinates& point, double radius_meters) const {
  // Half the sides of a box that holds the circle, in degrees.
  const double height =
      std::min((radius_meters + 1) / kEarthRadiusMeters / kRadiansPerDegree, 180.0);
  const double furthest_latitude = std::min(std::abs(point.latitude) + height, 90.0);
  const double width = height / std::cos(furthest_latitude * kRadiansPerDegree);

  // A short chord is as long as its arc, and takes no trigonometry.
  constexpr double kLongestPlainChord = 5000;
  const std::array<double, 3> centre = UnitVector(point);
  std::vector<NearbyStop> nearby;
  nearby.reserve(64);
  const auto gather = [&](int band, double west, double east) {
    auto next = std::ranges::lower_bound(stops_, std::pair(band, west), {}, kBandAndLongitude);
    for (; next != stops_.end() && next->band == band && next->point.longitude <= east; ++next) {
      double squared = 0;
      for (size_t axis = 0; axis < centre.size(); ++axis)
        squared += std::pow(next->direction[axis] - centre[axis], 2);
      double meters = std::sqrt(squared) * kEarthRadiusMeters;
      if (meters > kLongestPlainChord || std::abs(meters - radius_meters) < 0.01)
        meters = DistanceMeters(point, next->point);
      if (meters <= radius_meters) nearby.push_back({next->stop, meters});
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
  return nearby;
}

}  // namespace hubline
