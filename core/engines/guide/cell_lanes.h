// A byte for each cell of a block, in loops that the compiler turns into SIMD.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace hubline {

inline constexpr size_t kCellLanes = 64;

struct alignas(kCellLanes) CellLanes {
  static CellLanes All(uint8_t value) {
    CellLanes all;
    all.lanes.fill(value);
    return all;
  }

  // By value, so that the compiler need not fear an overlap.
  void Raise(const CellLanes other) {
    for (size_t i = 0; i < kCellLanes; ++i) lanes[i] = std::max(lanes[i], other.lanes[i]);
  }
  void Lower(const CellLanes other, uint8_t plus = 0) {
    for (size_t i = 0; i < kCellLanes; ++i) {
      lanes[i] = std::min<uint8_t>(lanes[i], other.lanes[i] + plus);
    }
  }

  friend bool operator==(const CellLanes&, const CellLanes&) = default;

  std::array<uint8_t, kCellLanes> lanes;
};

// Turns `rows` lanes for each stop into `rows` rows for each of the first `cells` cells.
inline void WriteRows(std::span<const CellLanes> by_stop, size_t rows, size_t cells, uint8_t* out) {
  constexpr size_t kStopsAtOnce = 64;  // Their lanes stay in cache while they are read across.
  const size_t stops = by_stop.size() / rows;
  for (size_t first = 0; first < stops; first += kStopsAtOnce) {
    const size_t count = std::min(kStopsAtOnce, stops - first);
    for (size_t row = 0; row < rows; ++row) {
      std::array<CellLanes, kStopsAtOnce> tile;
      for (size_t i = 0; i < count; ++i) tile[i] = by_stop[(first + i) * rows + row];
      for (size_t cell = 0; cell < cells; ++cell) {
        uint8_t* const bytes = out + (cell * rows + row) * stops + first;
        for (size_t i = 0; i < count; ++i) bytes[i] = tile[i].lanes[cell];
      }
    }
  }
}

}  // namespace hubline
