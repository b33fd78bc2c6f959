#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "absl/time/clock.h"
#include "absl/time/time.h"

namespace hubline {

// The system's clock, or one that was set at start-up and runs on from there.
class ServerClock {
 public:
  explicit ServerClock(std::optional<absl::Time> set_to) : set_to_(set_to) {}

  absl::Time Now() const { return set_to_ ? *set_to_ + Uptime() : absl::Now(); }

  int64_t UnixNow() const { return absl::ToUnixSeconds(Now()); }

  absl::Duration Uptime() const {
    return absl::FromChrono(std::chrono::steady_clock::now() - started_);
  }

 private:
  std::optional<absl::Time> set_to_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace hubline
