// Points on shapes, and distances along them. A segment runs evenly in latitude and longitude, and
// the short way round the earth.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/feed/shapes.h"

namespace hubline {

// A stop that is further from its mark is off the shape.
inline constexpr double kNearShapeMeters = 100;

inline ShapePoint ShapePointAt(const Coordinates& point) {
  return {static_cast<int32_t>(std::lround(point.latitude * kShapeUnitsPerDegree)),
          static_cast<int32_t>(std::lround(point.longitude * kShapeUnitsPerDegree))};
}

inline Coordinates PointOf(const ShapePoint& point) {
  return {point.latitude / kShapeUnitsPerDegree, point.longitude / kShapeUnitsPerDegree};
}

// From -180 to 180, for any angle within a turn of those.
inline double WrapLongitude(double degrees) {
  if (degrees > 180) return degrees - 360;
  return degrees < -180 ? degrees + 360 : degrees;
}

Coordinates PointAt(std::span<const ShapePoint> shape, const ShapeMark& mark);

// Converts between marks and metres from a shape's start.
class MeasuredShape {
 public:
  // `shape` outlives this.
  explicit MeasuredShape(std::span<const ShapePoint> shape);

  std::span<const ShapePoint> points() const { return points_; }
  size_t segments() const { return points_.size() - 1; }
  double length() const { return meters_.back(); }

  // `share` is from 0 to 1.
  double MetersAt(size_t segment, double share) const {
    return meters_[segment] + share * (meters_[segment + 1] - meters_[segment]);
  }

  ShapeMark MarkAt(double meters) const;

 private:
  std::span<const ShapePoint> points_;
  std::vector<double> meters_;  // To each point.
};

// A place in a rising scale of two values at least.
struct ScalePlace {
  size_t step = 0;   // From this value to the next.
  double share = 0;  // From 0 to 1. Beyond the scale, its end.
};
ScalePlace PlaceInScale(std::span<const double> scale, double value);

}  // namespace hubline
