#include "core/areas/outlines.h"

#include <algorithm>
#include <array>
#include <utility>

namespace hubline {
namespace {

// East, north, west and south: each a quarter turn to the left of the one before.
constexpr std::array<GridCell, 4> kSides = {{{0, 1}, {1, 0}, {0, -1}, {-1, 0}}};

GridCell Beside(GridCell cell, size_t side) {
  return {cell.row + kSides[side % 4].row, cell.column + kSides[side % 4].column};
}

// Negative for a hole. Over the size of a region the earth is nearly flat.
double SignedSquareMeters(const Ring& ring) {
  double sum = 0;
  for (size_t i = 1; i < ring.size(); ++i) {
    const double height = ring[i].latitude - ring[i - 1].latitude;
    const double middle = ring[i - 1].latitude + height / 2;
    const double east = (ring[i].longitude + ring[i - 1].longitude) / 2 - ring[0].longitude;
    sum += east * std::cos(middle * kRadiansPerDegree) * height;
  }
  return sum * kMetersPerDegree * kMetersPerDegree;
}

// Cells that touch at a corner belong to one polygon.
class OutlineTracer {
 public:
  OutlineTracer(const TravelSurface& surface, Seconds most, double seconds_per_cell)
      : surface_(surface), most_(most), seconds_per_cell_(seconds_per_cell) {}

  std::vector<Polygon> Trace() && {
    std::vector<GridCell> cells;
    for (const auto& [cell, time] : surface_.times) {
      if (time > most_) continue;
      cells.push_back(cell);
      inside_[cell];
    }
    std::ranges::sort(cells);
    std::vector<Polygon> polygons;
    for (const GridCell cell : cells) {
      if (!inside_.at(cell).is_gathered) polygons.push_back(TracePolygon(cell));
    }
    return polygons;
  }

 private:
  struct Marks {
    bool is_gathered = false;
    std::array<bool, 4> is_traced = {};  // By side.
  };

  // `first` is its southernmost cell, so the south side of that is on its outer ring.
  Polygon TracePolygon(GridCell first) {
    constexpr size_t kSouth = 3;
    Polygon polygon = {TraceRing(first, kSouth)};
    std::vector<GridCell> waiting;
    const auto gather = [&](GridCell cell) {
      const auto found = inside_.find(cell);
      if (found != inside_.end() && !std::exchange(found->second.is_gathered, true))
        waiting.push_back(cell);
    };
    for (gather(first); !waiting.empty();) {
      const GridCell cell = waiting.back();
      waiting.pop_back();
      for (size_t side = 0; side < 4; ++side) {
        const GridCell next = Beside(cell, side);
        gather(next);
        gather(Beside(next, side + 1));
        if (!inside_.contains(next) && !inside_.at(cell).is_traced[side])
          polygon.push_back(TraceRing(cell, side));
      }
    }
    return polygon;
  }

  // Goes along the border, whose cells stay on its left, from one side of a cell that faces out.
  Ring TraceRing(GridCell cell, size_t side) {
    Ring ring;
    while (!std::exchange(inside_.at(cell).is_traced[side], true)) {
      ring.push_back(Crossing(cell, side));
      const GridCell ahead = Beside(cell, side + 1);
      if (const GridCell corner = Beside(ahead, side); inside_.contains(corner)) {
        cell = corner;
        side = (side + 3) % 4;
      } else if (inside_.contains(ahead)) {
        cell = ahead;
      } else {
        side = (side + 1) % 4;
      }
    }
    ring.push_back(ring.front());
    return ring;
  }

  // Where the time runs out between two centres. It never reaches either, so rings cannot touch.
  Coordinates Crossing(GridCell cell, size_t side) const {
    const Seconds here = surface_.times.at(cell);
    const auto beyond = surface_.times.find(Beside(cell, side));
    const double share = beyond == surface_.times.end()
                             ? std::min((most_ - here) / seconds_per_cell_, 0.5)
                             : static_cast<double>(most_ - here) / (beyond->second - here);
    const double way = std::clamp(share, 0.1, 0.9);
    return surface_.grid.PointAt(cell.row + way * kSides[side].row,
                                 cell.column + way * kSides[side].column);
  }

  const TravelSurface& surface_;
  const Seconds most_;
  const double seconds_per_cell_;
  absl::flat_hash_map<GridCell, Marks> inside_;
};

}  // namespace

std::vector<Polygon> TraceOutlines(const TravelSurface& surface, Seconds most,
                                   double seconds_per_cell) {
  return OutlineTracer(surface, most, seconds_per_cell).Trace();
}

double SquareMetersOf(const std::vector<Polygon>& polygons) {
  double sum = 0;
  for (const Polygon& polygon : polygons) {
    for (const Ring& ring : polygon) sum += SignedSquareMeters(ring);
  }
  return sum;
}

}  // namespace hubline
