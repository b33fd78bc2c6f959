#include "core/shapes/fit_stops.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "core/feed/geometry.h"

namespace hubline {
namespace {

struct Projection {
  double gap = 0;    // Metres from the stop.
  double along = 0;  // Metres from the shape's start.
};

// Projects one stop, on a flat map that is true to scale around it.
class Projector {
 public:
  Projector(const MeasuredShape& shape, const Coordinates& stop)
      : shape_(shape), stop_(stop), east_scale_(std::cos(stop.latitude * kRadiansPerDegree)) {}

  Projection Onto(size_t segment) const {
    constexpr double kDegreesPerUnit = 1 / kShapeUnitsPerDegree;
    const ShapePoint& from = shape_.points()[segment];
    const ShapePoint& to = shape_.points()[segment + 1];
    const double x = East(stop_.longitude - from.longitude * kDegreesPerUnit);
    const double y = stop_.latitude - from.latitude * kDegreesPerUnit;
    const double dx = East((to.longitude - from.longitude) * kDegreesPerUnit);
    const double dy = (to.latitude - from.latitude) * kDegreesPerUnit;
    const double ahead = x * dx + y * dy;
    const double whole = dx * dx + dy * dy;
    double share = 0;
    if (ahead > 0) share = ahead >= whole ? 1 : ahead / whole;
    const double east = x - share * dx;
    const double north = y - share * dy;
    return {std::sqrt(east * east + north * north) * kMetersPerDegree,
            shape_.MetersAt(segment, share)};
  }

 private:
  double East(double degrees) const { return WrapLongitude(degrees) * east_scale_; }

  const MeasuredShape& shape_;
  Coordinates stop_;
  double east_scale_;
};

// The best fit of the stops so far that puts the last of them on some segment.
struct PartialFit {
  double cost = 0;
  double along = 0;
};

// Adds a stop to the fit of each segment. Returns the segment that each gives the stop before.
std::vector<uint32_t> ExtendFits(const Projector& stop, std::vector<PartialFit>& fits) {
  std::vector<uint32_t> before(fits.size());
  double least_earlier = std::numeric_limits<double>::infinity();
  uint32_t best_earlier = 0;
  for (uint32_t segment = 0; segment < fits.size(); ++segment) {
    const PartialFit last = fits[segment];
    const Projection here = stop.Onto(segment);
    const double staying = last.cost + std::max(0.0, last.along - here.along);
    before[segment] = staying < least_earlier ? segment : best_earlier;
    fits[segment] = {std::min(staying, least_earlier) + here.gap, here.along};
    if (last.cost < least_earlier) {
      least_earlier = last.cost;
      best_earlier = segment;
    }
  }
  return before;
}

}  // namespace

std::vector<double> FitStops(const MeasuredShape& shape, std::span<const Coordinates> stops) {
  std::vector<PartialFit> fits(shape.segments());
  const Projector first(shape, stops.front());
  for (size_t segment = 0; segment < fits.size(); ++segment) {
    const Projection start = first.Onto(segment);
    fits[segment] = {start.gap - kLengthWeight * start.along, start.along};
  }
  std::vector<std::vector<uint32_t>> before(stops.size());
  for (size_t i = 1; i < stops.size(); ++i)
    before[i] = ExtendFits(Projector(shape, stops[i]), fits);

  const auto total = [](const PartialFit& fit) { return fit.cost + kLengthWeight * fit.along; };
  size_t segment = std::ranges::min_element(fits, {}, total) - fits.begin();
  std::vector<double> along(stops.size());
  for (size_t i = stops.size(); i-- > 0;) {
    along[i] = Projector(shape, stops[i]).Onto(segment).along;
    if (i > 0) segment = before[i][segment];
  }
  for (size_t i = 1; i < along.size(); ++i) along[i] = std::max(along[i], along[i - 1]);
  return along;
}

}  // namespace hubline
