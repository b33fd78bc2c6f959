#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <stop_token>

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// When to abandon building a labeling.
struct BuildLimit {
  std::stop_token stop;
  std::optional<int64_t> most_entries;

  // Asked before each hub. Counting takes a pass over all labels, so it is done ever more rarely,
  // as the lower hubs add ever fewer entries.
  bool Reached(const EventLabels& labels, HubRank hub) const {
    if (stop.stop_requested()) return true;
    return most_entries && hub % (1 + std::bit_floor(hub) / 8) == 0 &&
           labels.CountEntries() > *most_entries;
  }
};

}  // namespace hubline
