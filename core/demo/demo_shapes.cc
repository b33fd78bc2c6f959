#include "core/demo/demo_shapes.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>
#include <vector>

#include "core/shapes/cut_shape.h"

namespace hubline {
namespace {

// For each stop, its position in StreetGrid::places. The airport has none.
using Corners = IndexedVector<StopIndex, std::optional<int>>;

Corners CornersOf(const StreetGrid& grid, size_t stops) {
  Corners corners(stops);
  for (int corner = 0; corner < std::ssize(grid.places); ++corner) {
    const Place& place = grid.places[corner];
    corners[place.street] = corner;
    for (const auto& stop : {place.westbound, place.row_metro, place.column_metro}) {
      if (stop) corners[*stop] = corner;
    }
  }
  return corners;
}

Shape CourseOf(const Trip& trip, const StreetGrid& grid, const Corners& corners) {
  Shape shape;
  const auto pass = [&](const Place& place) {
    shape.push_back(ShapePointAt(ToCoordinates(place.point)));
  };
  std::optional<int> last;
  for (const Call& call : trip.calls) {
    const std::optional<int> next = corners[call.stop];
    if (last && next) {
      const int stride = std::abs(*next - *last) < grid.columns.size ? 1 : grid.columns.size;
      const int step = *next > *last ? stride : -stride;
      for (int corner = *last + step; corner != *next; corner += step) pass(grid.places[corner]);
    }
    pass(next ? grid.places[*next] : grid.airport);
    last = next;
  }
  return shape;
}

std::optional<CutIndex> AddCourse(Shape shape, const Trip& trip, const Feed& feed, Shapes& shapes) {
  std::vector<std::optional<Coordinates>> stops;
  stops.reserve(trip.calls.size());
  for (const Call& call : trip.calls) stops.push_back(feed.stops[call.stop].coordinates);
  std::optional<Cutting> cutting = CutShape(MeasuredShape(shape), stops);
  if (!cutting) return std::nullopt;
  return shapes.cuts.Add({shapes.all.Add(std::move(shape)), std::move(cutting->marks)});
}

}  // namespace

std::shared_ptr<const Shapes> MakeDemoShapes(const StreetGrid& grid, const Feed& feed) {
  const Corners corners = CornersOf(grid, feed.stops.size());
  Shapes shapes;
  const Trip* last = nullptr;
  std::optional<CutIndex> cut;
  for (const Trip& trip : feed.trips) {
    if (last == nullptr ||
        !std::ranges::equal(trip.calls, last->calls, {}, &Call::stop, &Call::stop)) {
      cut = AddCourse(CourseOf(trip, grid, corners), trip, feed, shapes);
      last = &trip;
    }
    shapes.trip_cuts.Add(cut);
  }
  return std::make_shared<const Shapes>(std::move(shapes));
}

}  // namespace hubline
