// The stretch of time that labels should cover.
#pragma once

#include <algorithm>
#include <optional>

#include "core/feed/interval_set.h"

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

}  // namespace hubline
