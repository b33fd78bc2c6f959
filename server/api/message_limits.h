// Limits on the size of messages. docs/api.md states them.
#pragma once

#include <cstddef>

#include "server/config/limit_flags.h"

namespace hubline {

inline constexpr int kMaxReportsPerBatch = 50'000;
inline constexpr int kMaxWatchedRides = 100;

// Where a stream starts a new message. Each stays within the 4 MiB that clients take by default.
inline constexpr size_t kMatrixCellsPerMessage = 100'000;
inline constexpr int kStopsPerMessage = 1000;

// The reply to a full batch is within kDefaultMessageBytes even if every report is refused.
inline constexpr int kMaxVerdictMessageBytes = 600;
inline constexpr int kVerdictOverheadBytes = 16;
static_assert(kMaxReportsPerBatch * (kMaxVerdictMessageBytes + kVerdictOverheadBytes) <
              kDefaultMessageBytes);

}  // namespace hubline
