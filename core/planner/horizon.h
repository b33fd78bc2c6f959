// The stretch of time that labels should cover.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

#include "core/feed/interval_set.h"
#include "core/feed/time.h"

namespace hubline {

// At start-up, labels for this much time come first.
inline constexpr Seconds kFirstExtent = 4 * kHour;

// Labels start this long before now.
inline constexpr Seconds kLookBack = 15 * kMinute;

struct Horizon {
  Seconds label_horizon = 0;
  Seconds max_duration = 0;

  // Holds the journeys that leave from kLookBack before `now` to label_horizon after it.
  Interval At(Time now) const { return {now - kLookBack, now + label_horizon + max_duration}; }

  // The same, for labels that memory has cut short. It may be empty.
  Interval At(Time now, std::optional<Time> cut) const {
    const Interval whole = At(now);
    return {whole.first, std::clamp(cut.value_or(whole.last), whole.first - 1, whole.last)};
  }
};

// The parts of `interval` that are not in `fresh`.
inline IntervalSet StaleParts(Interval interval, const IntervalSet& fresh) {
  if (interval.last < interval.first) return {};
  IntervalSet stale(interval);
  stale.Remove(fresh);
  return stale;
}

// How long a stretch of time the labels may cover within label_memory. Their size is known only
// once they are built, so it is found by trial: halve what did not fit, and edge back up while
// there is room.
class ExtentLimit {
 public:
  explicit ExtentLimit(int64_t most_bytes) : most_bytes_(most_bytes) {}

  int64_t most_bytes() const { return most_bytes_; }

  // Empty, with its last before its first, if no labels fit at all.
  Interval Cut(Interval extent) const {
    return {extent.first, std::min(extent.last, extent.first + longest_)};
  }

  // The extent's end, if that is where the limit puts it.
  std::optional<Time> CutAt(Interval extent) const {
    return extent.last - extent.first >= longest_ ? std::optional(extent.last) : std::nullopt;
  }

  // Labels for the length `fitted` did fit, and those for the greater length `tried` did not.
  void NoteOverflow(Time fitted, Time tried) {
    too_long_ = tried;
    overflowed_ = true;
    longest_ = tried - fitted < 2 * kStride ? fitted : (fitted + tried) / 2;
    if (longest_ < kStride) longest_ = -1;
  }

  void NoteFit(Interval extent, int64_t bytes) {
    // As the clock moves on, so does the amount of traffic, and what did not fit may do so now.
    if (!std::exchange(overflowed_, false) && extent.first != first_)
      too_long_ = std::max(too_long_, 2 * (longest_ + 2 * kStride));
    first_ = extent.first;
    if (CutAt(extent) && bytes < most_bytes_ / 3 * 2 && too_long_ - longest_ >= 4 * kStride) {
      longest_ = (longest_ + too_long_) / 2;
    }
  }

 private:
  static constexpr Seconds kStride = 10 * kMinute;

  const int64_t most_bytes_;
  Time longest_ = kLastPlausibleTime;
  Time too_long_ = kLastPlausibleTime;
  Time first_ = 0;
  bool overflowed_ = false;
};

}  // namespace hubline
