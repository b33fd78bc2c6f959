// A limit on work under way, in calls or bytes. Nothing queues: whatever does not fit is refused at
// once. Thread-safe.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"

namespace hubline {

// How much of a quota a claim may reach into.
struct Share {
  // It is refused if all claims together would pass this part of the quota.
  double of_quota = 1;

  // A hash of the claimant. One holder's claims may come to three times what stays free, so one
  // holder can take three quarters, a second three quarters of the rest, and so on.
  std::optional<size_t> holder;
};

class Quota {
 public:
  // `limit` completes "the server is busy: ".
  Quota(int64_t most, std::string limit) : most_(most), limit_(std::move(limit)) {}

  int64_t most() const { return most_; }
  int64_t used() const { return used_.load(std::memory_order_relaxed); }

 private:
  friend class Claim;

  const int64_t most_;
  const std::string limit_;
  std::atomic<int64_t> used_ = 0;
  std::array<std::atomic<int64_t>, 256> by_holder_ = {};  // Holders that collide share a limit.
};

// Part of a quota, which it gives back when it goes. For one thread at a time.
class Claim {
 public:
  // It starts empty. `quota` must outlive it.
  explicit Claim(Quota& quota) : quota_(quota) {}
  ~Claim() { Release(); }

  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;

  int64_t amount() const { return amount_; }

  // Growth can fail, with ResourceExhausted, and then the claim stays as it was.
  absl::Status Resize(int64_t amount, const Share& share = {});
  void Release() { Set(0, nullptr); }

 private:
  void Set(int64_t amount, std::atomic<int64_t>* holder);

  Quota& quota_;
  int64_t amount_ = 0;
  std::atomic<int64_t>* holder_ = nullptr;
};

}  // namespace hubline
