// Lower bounds that let the scan aim at a destination, for the hours ahead.
//
// The stops are cut into cells: runs of a SpatialOrder. For each cell there are two kinds of row,
// each with a byte for every stop:
//  - for each step of time, the latest boarding at the stop that reaches the cell by then;
//  - the fewest rides from the stop to the cell, at any time.
//
// A guide holds for one version of the timetable alone, since a late departure can open a
// connection. It knows no limits and no restrictions, which only take journeys away.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/base/huge_page_allocator.h"
#include "core/engines/raptor/flat_runs.h"
#include "core/journey/search.h"
#include "core/journey/spatial_order.h"

namespace hubline {

// Cell by cell, and in each row by ordinal.
struct CellRows {
  static constexpr size_t kPadding = 16;  // After the last row, for reading in whole vectors.

  int cell_bits = 0;  // A cell has 2 to the power of this stops.
  std::vector<uint8_t, HugePageAllocator<uint8_t>> bytes;
};

// The rows of one destination, by ordinal.
struct Aim {
  std::vector<uint8_t> fewest_rides;
  std::vector<uint8_t> last_ticks;  // Empty where the guide cannot tell.
};

struct Guide {
  // A boarding has the number of its tick, counting from 1. 0 stands for none.
  static constexpr int kTicks = 255;
  static constexpr int kTicksPerStep = 5;
  static constexpr int kSteps = kTicks / kTicksPerStep;
  static constexpr uint8_t kMostRides = 15;  // It stands for any more, too.

  Seconds step() const { return kTicksPerStep * tick; }
  Interval window() const { return {start, start + Time{kTicks} * tick - 1}; }
  int64_t CountBytes() const {
    return std::ssize(boardings.bytes) + std::ssize(rides.bytes) + runs->CountBytes();
  }

  // Whether it leaves within the window and has no via stops. With very many stops at an end, their
  // rows would take longer to read than they save.
  bool Suits(const Search& search) const {
    constexpr size_t kMostEndStops = 256;
    return search.direction() == Direction::kForward && window().Contains(search.time) &&
           (!search.filter || search.filter->via_count() == 0) &&
           std::max(search.origins.size(), search.destinations.size()) <= kMostEndStops;
  }

  // These take a search that it suits.
  RideBound BoundRides(const Search& search) const;
  // No journey that leaves from `time` on arrives sooner. Absent if none does within the window.
  std::optional<Time> BoundArrival(const Search& search, Time time) const;
  // For journeys that arrive by `time`, which is at most `rides_until`. It keeps `fewest_rides`,
  // which is for the same search if it is set.
  void AimAt(const Search& search, Time time, Aim& aim) const;

  std::shared_ptr<const SpatialOrder> order;
  Time start = 0;
  Seconds tick = 0;
  Time rides_until = 0;                  // `rides` is for the journeys that arrive by then.
  CellRows boardings;                    // kSteps rows to a cell.
  CellRows rides;                        // One.
  std::unique_ptr<const FlatRuns> runs;  // From `start` to `rides_until`.
};

}  // namespace hubline
