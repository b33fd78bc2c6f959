// A made-up city of any size, for trying the server, for tests and for benchmarks.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/feed/feed.h"

namespace hubline {

inline constexpr int kFewestDemoStops = 20;
inline constexpr int kMostDemoStops = 200'000;

struct DemoCityOptions {
  int stops = 400;  // The platforms, where trips call. Their stations come on top.
  uint64_t seed = 1;
};

// The same options give the same feed on every platform. In every size, the station "central" and
// the stop "airport" are connected all day and night, on every date from 1970 to 2999: by a
// direct bus, and faster by the train.
absl::StatusOr<Feed> MakeDemoCity(const DemoCityOptions& options);

}  // namespace hubline
