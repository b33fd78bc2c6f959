// The limits on calls and connections.
#pragma once

#include <cstdint>

#include "core/feed/time.h"

namespace hubline {

inline constexpr int kDefaultMessageBytes = 32 << 20;

struct LimitFlags {
  int64_t memory = 0;  // Of all work in flight.
  int64_t message_bytes = kDefaultMessageBytes;
  int calls = 256;    // For each role.
  int streams = 256;  // For each role, watches apart.
  int watches = 1000;
  Seconds keepalive = kMinute;
  Seconds stall_time = 20;
  Seconds connection_age = 5 * kMinute;  // 0 means no limit.
};

}  // namespace hubline
