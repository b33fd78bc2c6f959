#include "core/walk/point_targets.h"

namespace hubline {
namespace {

// A street's length is rounded for each segment, so a way can measure less than its straight line.
constexpr double kLeastShareOfStraightLine = 0.9;

std::array<double, 3> PositionInSpace(const Coordinates& point) {
  const double north = point.latitude * kRadiansPerDegree;
  const double east = point.longitude * kRadiansPerDegree;
  const double from_axis = kEarthRadiusMeters * std::cos(north);
  return {from_axis * std::cos(east), from_axis * std::sin(east),
          kEarthRadiusMeters * std::sin(north)};
}

}  // namespace

void PointTargets::Add(const Coordinates& point) {
  spots_.push_back(walks_.doors().SpotAt(point, walking_.step_free));
  positions_.push_back(PositionInSpace(point));
}

PointTargets::Walks::Walks(const PointTargets& targets, const WalkEnd& start, double radius_meters)
    : targets_(targets),
      start_(start),
      radius_meters_(radius_meters),
      here_(PositionInSpace(start.point.value())),
      least_pace_(kLeastShareOfStraightLine / targets.walking_.meters_per_second),
      finder_(targets.walks_.Finder(targets.walking_)) {
  if (!start.stop) return;
  const Doors& doors = targets.walks_.doors();
  for (const Door& door : doors.Of(*start.stop, Direction::kForward)) {
    slack_meters_ = std::max(
        slack_meters_, 1 + DistanceMeters(start.point.value(), doors.SpotOf(door.stop).point));
  }
}

std::optional<Seconds> PointTargets::Walks::TimeTo(size_t target) {
  const Spot& spot = targets_.spots_[target];
  if (DistanceMeters(start_.point.value(), spot.point) > radius_meters_) return std::nullopt;
  return finder_.TimeTo(start_, spot, LongestWayMeters(radius_meters_));
}

}  // namespace hubline
