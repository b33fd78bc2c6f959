// The inner loops of a matrix on labels. A lane is one origin at one departure time, and a row
// holds a time for each of 64 lanes, so that one pass over a destination's label answers 64
// questions.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/engines/labels/label_entry.h"

namespace hubline {

// Seconds from the matrix's first departure.
using LaneTime = uint16_t;
inline constexpr LaneTime kLaneNever = 0xFFFF;
inline constexpr size_t kRowLanes = 64;

struct alignas(64) LaneRow {
  std::array<LaneTime, kRowLanes> lanes;
};

// An out-entry, with the table row of its hub and transfers.
struct HubReach {
  uint32_t row = 0;
  LaneTime departure = 0;
  LaneTime hub_time = 0;
};

// An in-entry, with the last walk added.
struct HubArrival {
  uint32_t cell = 0;  // hub * kTransferLevels + the transfers left for reaching the hub.
  LaneTime hub_time = 0;
  LaneTime arrival = 0;
};

// A destination's arrivals are sorted by time, ignoring this many low bits.
inline constexpr int kArrivalBucketBits = 6;

struct LaneKernel {
  // Lowers each entry's row to its hub time, in the lanes whose `starts` are in time for it.
  void (*reach_hubs)(std::span<const HubReach> entries, const LaneRow& starts, LaneRow* rows);

  // Lowers each row to the one before it, within each hub's `levels`.
  void (*carry_levels)(std::span<LaneRow> rows, size_t levels);

  // Lowers each lane of `best` to the first arrival whose hub it reaches in time. `first_rows` has,
  // for each hub, where its rows start.
  void (*join)(std::span<const HubArrival> arrivals, const uint32_t* first_rows,
               const LaneRow* rows, LaneRow& best);
};

// For the widest SIMD that this processor has.
LaneKernel ChooseLaneKernel();

}  // namespace hubline
