#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// One label spread out by hub, so that joining another to it takes one look-up for each entry.
class SpreadLabel {
 public:
  static constexpr int kAbsent = kLongestDistance + 1;

  explicit SpreadLabel(size_t hub_count) : distances_(hub_count, kAbsent) {}

  int distance(HubRank hub) const { return distances_[hub]; }

  void Add(EventEntry entry) { distances_[entry.hub()] = static_cast<uint8_t>(entry.distance()); }
  void Add(std::span<const EventEntry> entries) {
    uint8_t* const distances = distances_.data();
    for (const EventEntry entry : entries) {
      distances[entry.hub()] = static_cast<uint8_t>(entry.distance());
    }
  }
  void Remove(std::span<const EventEntry> entries) {
    uint8_t* const distances = distances_.data();
    for (const EventEntry entry : entries) distances[entry.hub()] = kAbsent;
  }

  // Whether some hub of both labels gives a path no longer than `distance`.
  bool Covers(std::span<const EventEntry> other, int distance) const {
    return std::ranges::any_of(other, [&](EventEntry entry) {
      return distances_[entry.hub()] + entry.distance() <= distance;
    });
  }

 private:
  std::vector<uint8_t> distances_;
};

}  // namespace hubline
