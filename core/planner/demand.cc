#include "core/planner/demand.h"

#include <algorithm>

#include "absl/time/clock.h"

namespace hubline {
namespace {

constexpr absl::Duration kLately = absl::Minutes(15);
constexpr absl::Duration kPauseBetweenWaits = absl::Seconds(2);  // Of a caller who polls.
constexpr absl::Duration kLongestFeedGap = absl::Minutes(5);
constexpr absl::Duration kFeedJitter = absl::Milliseconds(200);

}  // namespace

void Demand::NoteQuestion(absl::Duration max_staleness) {
  if (!asked_.load(std::memory_order_relaxed)) asked_ = true;
  if (max_staleness == absl::ZeroDuration()) return;
  const int64_t millis = absl::ToInt64Milliseconds(max_staleness);
  if (millis > staleness_millis_.load(std::memory_order_relaxed)) staleness_millis_ = millis;
}

void Demand::NoteUpdate(absl::Duration least_gap) {
  const std::scoped_lock lock(mutex_);
  const absl::Time now = absl::Now();
  const absl::Duration gap = now - std::exchange(last_update_, now);
  if (gap > kLongestFeedGap) gaps_ = {};
  std::shift_right(gaps_.begin(), gaps_.end(), 1);
  gaps_.front() = gap > kLongestFeedGap ? least_gap : std::max(gap, least_gap);
}

void Demand::BeginWait() {
  const std::scoped_lock lock(mutex_);
  ++waiters_;
}

void Demand::EndWait() {
  const std::scoped_lock lock(mutex_);
  --waiters_;
  last_wait_ = absl::Now();
}

DemandReading Demand::Read() {
  const std::scoped_lock lock(mutex_);
  const absl::Time now = absl::Now();
  if (asked_.exchange(false)) last_question_ = now;
  const absl::Duration staleness = absl::Milliseconds(staleness_millis_.exchange(0));
  if (staleness >= staleness_ || now - staleness_since_ > kLately) {
    staleness_ = staleness;
    staleness_since_ = now;
  }

  DemandReading reading{.asked = now - std::max(last_question_, last_wait_) < kLately,
                        .awaited = waiters_ > 0 || now - last_wait_ < kPauseBetweenWaits,
                        .last_update = last_update_};
  reading.asked |= reading.awaited;
  const absl::Duration period = std::ranges::max(gaps_);
  if (period > absl::ZeroDuration() && now - last_update_ < 2 * period + kFeedJitter) {
    reading.useful_for = std::max(period, staleness_);
  }
  return reading;
}

}  // namespace hubline
