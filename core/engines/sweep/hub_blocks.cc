#include "core/engines/sweep/hub_blocks.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "absl/strings/str_cat.h"

namespace hubline {

absl::StatusOr<LaneWidth> WidthFor(std::span<const Seconds> times, Seconds max_duration) {
  for (const LaneWidth width : {LaneWidth::kNarrow, LaneWidth::kWide}) {
    const size_t most = MostDepartures(width);
    size_t i = most;
    while (i < times.size() && times[i] - times[i - most] >= max_duration + kEpochLength) ++i;
    if (i >= times.size()) return width;
  }
  return absl::ResourceExhaustedError(absl::StrCat("a stop has departures at more than ",
                                                   MostDepartures(LaneWidth::kWide),
                                                   " different seconds within max_duration"));
}

std::vector<HubBlock> DealHubs(std::vector<HubNeed> needs, int narrow_lanes, int wide_lanes) {
  std::ranges::stable_sort(needs, std::greater(),
                           [](const HubNeed& need) { return std::pair(need.width, need.levels); });
  std::vector<HubBlock> blocks;
  int free_lanes = 0;
  for (const HubNeed& need : needs) {
    if (free_lanes == 0) {
      blocks.push_back({need.width, need.levels});
      free_lanes = need.width == LaneWidth::kNarrow ? narrow_lanes : wide_lanes;
    }
    blocks.back().levels = std::max(blocks.back().levels, need.levels);
    blocks.back().hubs.push_back(need.hub);
    --free_lanes;
  }
  for (HubBlock& block : blocks) std::ranges::sort(block.hubs);
  return blocks;
}

}  // namespace hubline
