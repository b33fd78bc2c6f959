// Searches run with or against time. One written for the forward direction serves the backward one
// if it negates times and swaps departures with arrivals.
#pragma once

#include <cstdint>

namespace hubline {

enum class Direction : uint8_t { kForward, kBackward };

constexpr Direction Opposite(Direction direction) {
  return direction == Direction::kForward ? Direction::kBackward : Direction::kForward;
}

// The factor that makes times grow as the search advances.
constexpr int Sign(Direction direction) { return direction == Direction::kForward ? 1 : -1; }

}  // namespace hubline
