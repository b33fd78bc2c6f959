// Groups hubs into the blocks that the kernel sweeps. A block's cost grows with its levels, one for
// each number of transfers, so hubs that need few levels and narrow lanes go together.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/engines/sweep/sweep_program.h"

namespace hubline {

// 8 or 16 bits: one for the covered flag, and the rest to number the hub's recent departures.
enum class LaneWidth : uint8_t { kNarrow, kWide };

constexpr size_t MostDepartures(LaneWidth width) {
  return width == LaneWidth::kNarrow ? 127 : 32'767;
}

// The fewest levels that the kernel has for extended labels.
inline constexpr int kFewestLevels = 3;

struct HubBlock {
  LaneWidth width = LaneWidth::kWide;
  int levels = kTransferLevels;  // It finds the entries with fewer transfers than this.
  std::vector<HubRank> hubs;     // One for each lane, highest first.
};

struct HubNeed {
  HubRank hub = 0;
  int levels = kTransferLevels;
  LaneWidth width = LaneWidth::kWide;
};

// The narrowest lane that can number the departures at `times` for as long as each matters. Fails
// with ResourceExhausted if none can.
absl::StatusOr<LaneWidth> WidthFor(std::span<const Seconds> times, Seconds max_duration);

// Each block meets the needs of all its hubs.
std::vector<HubBlock> DealHubs(std::vector<HubNeed> needs, int narrow_lanes, int wide_lanes);

}  // namespace hubline
