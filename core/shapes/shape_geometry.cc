#include "core/shapes/shape_geometry.h"

#include <algorithm>

#include "core/feed/geometry.h"

namespace hubline {

Coordinates PointAt(std::span<const ShapePoint> shape, const ShapeMark& mark) {
  const Coordinates from = PointOf(shape[mark.segment]);
  const Coordinates to = PointOf(shape[mark.segment + 1]);
  const double share = static_cast<double>(mark.part) / ShapeMark::kWholeSegment;
  return {from.latitude + share * (to.latitude - from.latitude),
          WrapLongitude(from.longitude + share * WrapLongitude(to.longitude - from.longitude))};
}

MeasuredShape::MeasuredShape(std::span<const ShapePoint> shape)
    : points_(shape), meters_(shape.size(), 0) {
  for (size_t i = 1; i < shape.size(); ++i) {
    meters_[i] = meters_[i - 1] + DistanceMeters(PointOf(shape[i - 1]), PointOf(shape[i]));
  }
}

ShapeMark MeasuredShape::MarkAt(double meters) const {
  const ScalePlace place = PlaceInScale(meters_, meters);
  return {static_cast<uint32_t>(place.step),
          static_cast<uint16_t>(std::lround(place.share * ShapeMark::kWholeSegment))};
}

ScalePlace PlaceInScale(std::span<const double> scale, double value) {
  const auto next = std::upper_bound(scale.begin() + 1, scale.end() - 1, value);
  const double start = *(next - 1);
  const double share = *next > start ? (value - start) / (*next - start) : 0;
  return {static_cast<size_t>(next - scale.begin() - 1), std::clamp(share, 0.0, 1.0)};
}

}  // namespace hubline
