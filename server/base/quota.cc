#include "server/base/quota.h"

#include <cmath>

namespace hubline {

absl::Status Claim::Resize(int64_t amount, const Share& share) {
  constexpr int64_t kHeldForEachFree = 3;
  const int64_t before = amount_;
  std::atomic<int64_t>* const holder_before = holder_;
  Set(amount,
      share.holder ? &quota_.by_holder_[*share.holder % quota_.by_holder_.size()] : nullptr);
  if (amount <= before) return absl::OkStatus();

  const auto limit = std::llround(std::ceil(static_cast<double>(quota_.most_) * share.of_quota));
  const int64_t free = limit - quota_.used();
  // A holder's first place needs no others to be free.
  if (free >= 0 && (holder_ == nullptr || *holder_ - 1 <= kHeldForEachFree * free)) {
    return absl::OkStatus();
  }
  Set(before, holder_before);
  return absl::ResourceExhaustedError("the server is busy: " + quota_.limit_);
}

void Claim::Set(int64_t amount, std::atomic<int64_t>* holder) {
  if (amount != amount_) quota_.used_.fetch_add(amount - amount_, std::memory_order_relaxed);
  if (holder_ != nullptr) *holder_ -= amount_;
  if (holder != nullptr) *holder += amount;
  amount_ = amount;
  holder_ = holder;
}

}  // namespace hubline
