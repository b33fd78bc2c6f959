#include "core/shapes/ride_line.h"

#include <span>

#include "core/feed/geometry.h"
#include "core/feed/stop_position.h"
#include "core/shapes/shape_geometry.h"

namespace hubline {
namespace {

// Both are empty without a shape.
struct MarkedShape {
  std::span<const ShapePoint> points;
  std::span<const ShapeMark> marks;  // One for each stop of the stretch.
};

MarkedShape ShapeOf(const Feed& feed, const Stretch& stretch) {
  const std::optional<CutIndex> index = stretch.model ? CutOf(feed, *stretch.model) : std::nullopt;
  if (!index) return {};
  const ShapeCut& cut = feed.shapes->cuts[*index];
  return {feed.shapes->all[cut.shape],
          std::span(cut.marks).subspan(stretch.first, stretch.stops.size())};
}

void AppendPoint(const std::optional<Coordinates>& point, std::vector<Coordinates>& line) {
  if (!point) return;
  const bool repeats = !line.empty() && line.back().latitude == point->latitude &&
                       line.back().longitude == point->longitude;
  if (!repeats) line.push_back(*point);
}

void AppendHop(const MarkedShape& shape, size_t hop, std::vector<Coordinates>& line) {
  const ShapeMark& from = shape.marks[hop];
  const ShapeMark& to = shape.marks[hop + 1];
  AppendPoint(PointAt(shape.points, from), line);
  for (uint32_t point = from.segment + 1; point <= to.segment; ++point) {
    AppendPoint(PointOf(shape.points[point]), line);
  }
  AppendPoint(PointAt(shape.points, to), line);
}

}  // namespace

Stretch WholeTrip(const Feed& feed, TripIndex trip) {
  Stretch stretch{.model = trip};
  for (const Call& call : feed.trips[trip].calls) stretch.stops.push_back(call.stop);
  return stretch;
}

RideLine DrawRide(const Feed& feed, const Stretch& stretch) {
  const MarkedShape shape = ShapeOf(feed, stretch);
  RideLine line;
  std::vector<Coordinates>& points = line.points;
  for (size_t hop = 0; hop + 1 < stretch.stops.size(); ++hop) {
    if (shape.marks.empty() || shape.marks[hop].straight_hop) {
      AppendPoint(PositionOf(feed, stretch.stops[hop]), points);
      AppendPoint(PositionOf(feed, stretch.stops[hop + 1]), points);
    } else {
      AppendHop(shape, hop, points);
      line.straight = false;
    }
  }
  if (line.straight) return line;
  const std::optional<Coordinates> start = PositionOf(feed, stretch.stops.front());
  const std::optional<Coordinates> end = PositionOf(feed, stretch.stops.back());
  if (start && DistanceMeters(*start, points.front()) > kNearShapeMeters) {
    points.insert(points.begin(), *start);
  }
  if (end && DistanceMeters(*end, points.back()) > kNearShapeMeters) points.push_back(*end);
  return line;
}

size_t MostPointsOf(const Feed& feed, const Stretch& stretch) {
  const std::span<const ShapeMark> marks = ShapeOf(feed, stretch).marks;
  const size_t corners = marks.empty() ? 0 : marks.back().segment - marks.front().segment;
  return corners + 2 * stretch.stops.size();  // A call may add its stop and its mark.
}

}  // namespace hubline
