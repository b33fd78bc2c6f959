// Sizes past which Schedule::Build refuses a feed, rather than hang or run out of memory. Each is
// well above the largest real feeds. docs/feeds.md lists them.
#pragma once

#include <cstdint>

namespace hubline {

inline constexpr int64_t kMostCallsPerTrip = 4096;

// Of all trips, with frequencies expanded.
inline constexpr int64_t kMostExpandedRuns = 10'000'000;
inline constexpr int64_t kMostExpandedCalls = 200'000'000;

inline constexpr int64_t kMostFootpathsPerStop = 1000;
inline constexpr int64_t kMostStopsWithinLinkRadius = 3000;

// Pairs of a platform and a route or trip that change rules name. Each is a routing stop.
inline constexpr int64_t kMostNamedCalls = 1'000'000;

// Between all routing stops. Rules that name trips multiply them.
inline constexpr int64_t kMostChanges = 50'000'000;

}  // namespace hubline
