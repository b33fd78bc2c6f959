// What bounds the state that realtime sources can build up. docs/realtime.md lists these.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/feed/time.h"

namespace hubline {

// A message stamped further ahead than this would lock its source's later ones out.
inline constexpr Seconds kMostClockSkew = 5 * kMinute;

// How long after a message came an older one about the same run counts as overtaken by it. Beyond
// that, the source's clock has more likely been set back.
inline constexpr Seconds kLongestDisorder = 10 * kMinute;

// A document that may have been cut short withdraws only what has been missing from those before it
// for this long.
inline constexpr Seconds kProofOfAbsence = kMinute;

// How long a run's state is kept after both its scheduled and its expected end.
inline constexpr Seconds kFinishedRunRetention = 3 * kHour;

// The service dates that an update may name, counted from the date of its receipt.
inline constexpr int kMostDaysBack = 7;
inline constexpr int kMostDaysAhead = 14;

inline bool IsNear(Date date, Date today) {
  return date >= today - kMostDaysBack && date <= today + kMostDaysAhead;
}

inline constexpr size_t kLongestSourceName = 64;
inline constexpr size_t kLongestRealtimeText = 256;  // In bytes, of any id or name in an update.

inline constexpr size_t kMostModifications = 64;  // Of one detour.

inline constexpr size_t kMostProblemsListed = 1000;  // Of one message. All of them are counted.

struct SourceLimits {
  int64_t sources = 64;

  // What each source may have in force. The runs of its detours may number as many again.
  int64_t updates = 100'000;
  int64_t added_runs = 10'000;
  int64_t calls = 2'000'000;  // Of each update, the more of its run's and those that it lists.
};

}  // namespace hubline
