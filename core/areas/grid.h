// Cells of about equal width and height, whose centres lie on parallels and meridians.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/feed/geometry.h"

namespace hubline {

struct GridCell {
  int32_t row = 0;     // Northwards from the equator.
  int32_t column = 0;  // Eastwards from the prime meridian.

  friend auto operator<=>(const GridCell&, const GridCell&) = default;

  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const GridCell& cell) {
    return Hash::combine(std::move(hash), cell.row, cell.column);
  }
};

class Grid {
 public:
  // Its cells are square at this latitude.
  Grid(int cell_meters, double latitude)
      : cell_meters_(cell_meters),
        height_(cell_meters / kMetersPerDegree),
        width_(height_ / Narrowing(latitude)) {}

  int cell_meters() const { return cell_meters_; }

  // Fractions lie between the centres.
  Coordinates PointAt(double row, double column) const { return {row * height_, column * width_}; }

  // Visits at least those whose centres lie within the radius, up to the 180th meridian.
  template <typename Visit>
  void VisitAround(const Coordinates& point, double radius_meters, const Visit& visit) const {
    const double north = radius_meters / kMetersPerDegree;
    const double east = north / Narrowing(std::abs(point.latitude) + north);
    const auto [first_row, last_row] = CellsWithin(point.latitude, north, height_, 90);
    for (int32_t row = first_row; row <= last_row; ++row) {
      const double rise = north > 0 ? (row * height_ - point.latitude) / north : 0;
      const double chord = east * std::sqrt(std::max(1.01 - rise * rise, 0.0));
      const auto [first, last] = CellsWithin(point.longitude, chord, width_, 180);
      for (int32_t column = first; column <= last; ++column) visit(GridCell{row, column});
    }
  }

 private:
  static double Narrowing(double latitude) {
    return std::max(std::cos(latitude * kRadiansPerDegree), 0.05);
  }

  // It keeps a cell's width away from the limit, for the outline around the last.
  static std::pair<int32_t, int32_t> CellsWithin(double middle, double reach, double step,
                                                 double limit) {
    return {static_cast<int32_t>(std::ceil(std::max(middle - reach, step - limit) / step)),
            static_cast<int32_t>(std::floor(std::min(middle + reach, limit - step) / step))};
  }

  int cell_meters_;
  double height_;  // Both in degrees.
  double width_;
};

// The travel time to the centre of each cell that can be reached.
struct TravelSurface {
  Grid grid;
  absl::flat_hash_map<GridCell, Seconds> times;
};

}  // namespace hubline
