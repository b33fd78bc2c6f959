#include "core/journey/spatial_order.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <span>

#include "core/feed/geometry.h"

namespace hubline {
namespace {

struct StopOnPlane {
  StopIndex stop;
  std::array<double, 2> position;
};

// A k-d tree whose first child always has a power of two of the stops.
void SplitInSpace(std::span<StopOnPlane> stops) {
  if (stops.size() <= kGroupSize) return;
  const auto along = [](size_t axis) {
    return [axis](const StopOnPlane& at) { return std::pair(at.position[axis], at.stop); };
  };
  const auto width = [&](size_t axis) {
    const auto [least, most] = std::ranges::minmax(stops, {}, along(axis));
    return most.position[axis] - least.position[axis];
  };
  const size_t first_count = std::bit_floor(stops.size() - 1);
  std::ranges::nth_element(stops, stops.begin() + static_cast<ptrdiff_t>(first_count), {},
                           along(width(1) > width(0) ? 1 : 0));
  SplitInSpace(stops.first(first_count));
  SplitInSpace(stops.subspan(first_count));
}

}  // namespace

SpatialOrder::SpatialOrder(const Schedule& schedule) : ordinals_(schedule.stop_count()) {
  std::vector<StopOnPlane> served;
  std::vector<StopIndex> others;
  std::optional<double> squeeze;  // Of longitudes. One for all, since a network is not that large.
  for (const StopIndex stop : ordinals_.indices()) {
    if (schedule.Visits(stop, Direction::kForward).empty() &&
        schedule.Visits(stop, Direction::kBackward).empty()) {
      others.push_back(stop);
      continue;
    }
    const Coordinates point =
        schedule.feed().stops[schedule.routing_stops().PlatformOf(stop)].coordinates.value_or(
            Coordinates());
    if (!squeeze) squeeze = std::cos(point.latitude * kRadiansPerDegree);
    served.push_back({stop, {point.latitude, point.longitude * *squeeze}});
  }
  SplitInSpace(served);

  stops_.reserve(ordinals_.size());
  for (const StopOnPlane& at : served) stops_.push_back(at.stop);
  stops_.insert(stops_.end(), others.begin(), others.end());
  for (size_t first = 0; first < size(); first += kGroupSize) {
    std::ranges::sort(
        std::span(stops_).subspan(first, std::min<size_t>(kGroupSize, size() - first)));
  }
  for (Ordinal ordinal = 0; ordinal < size(); ++ordinal) ordinals_[stops_[ordinal]] = ordinal;
}

}  // namespace hubline
