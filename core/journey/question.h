// What can be asked. docs/answers.md defines the right answer to each kind.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>

#include "absl/status/status.h"
#include "core/journey/checks.h"
#include "core/journey/restrictions.h"
#include "core/walk/place.h"

namespace hubline {

enum class QuestionKind : uint8_t {
  kEarliest,
  kPareto,
  kProfile,
  kArriveBy,
  kParetoArriveBy,
  kFullProfile,  // Optimal in departure, arrival and rides.
};

constexpr bool IsPareto(QuestionKind kind) {
  return kind == QuestionKind::kPareto || kind == QuestionKind::kParetoArriveBy;
}
constexpr bool IsProfile(QuestionKind kind) {
  return kind == QuestionKind::kProfile || kind == QuestionKind::kFullProfile;
}

// Which way from the time asked its journeys lie.
constexpr Direction DirectionOf(QuestionKind kind) {
  const bool arriving = kind == QuestionKind::kArriveBy || kind == QuestionKind::kParetoArriveBy;
  return arriving ? Direction::kBackward : Direction::kForward;
}

inline constexpr int kDefaultMaxTransfers = 7;
inline constexpr int kHighestMaxTransfers = 31;
inline constexpr Seconds kLongestMaxDuration = 3 * kDay;
inline constexpr Seconds kLongestSearchHorizon = 7 * kDay;
inline constexpr Seconds kLongestParetoSlack = kDay;

// The longest that a journey may last. It reads and is set as plain seconds, and whatever is set
// that way is a hard limit.
class DurationLimit {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor)
  constexpr DurationLimit(Seconds hard) : seconds_(hard) {}

  // One that is lifted to kLongestMaxDuration for each question whose earliest arrival or latest
  // departure it would cost.
  static constexpr DurationLimit Automatic(Seconds seconds) {
    DurationLimit limit(seconds);
    limit.is_automatic_ = true;
    return limit;
  }

  // NOLINTNEXTLINE(google-explicit-constructor)
  constexpr operator Seconds() const { return seconds_; }

  constexpr bool is_automatic() const { return is_automatic_; }

  // What no journey exceeds, even where the limit is lifted.
  constexpr Seconds at_most() const { return is_automatic_ ? kLongestMaxDuration : seconds_; }

 private:
  Seconds seconds_;
  bool is_automatic_ = false;
};

// Only journeys within the limits take part in an answer.
struct Limits {
  std::optional<int> max_transfers = kDefaultMaxTransfers;  // Absent means any number.
  DurationLimit max_duration = 3 * kHour;
  Seconds search_horizon = kDay;
  Seconds pareto_slack = 2 * kHour;

  int max_rides() const {
    return max_transfers ? *max_transfers + 1 : std::numeric_limits<int>::max();
  }
};

struct Question {
  QuestionKind kind = QuestionKind::kEarliest;
  Place origin;
  Place destination;
  Time time = 0;
  Time until = 0;  // For a profile: the first departure time that is not listed.
  Limits limits;
  Walking walking;
  Restrictions restrictions;
  std::optional<Walking> destination_walking;  // For the last walk, where that differs.

  // Forward for the first walk and the walk alone, and backward for the last.
  Walking WalkingAt(Direction end) const {
    return WalkingOf(end == Direction::kForward ? walking : destination_walking.value_or(walking),
                     restrictions);
  }
};

// Says whether the call is cancelled or past its deadline, and once it has said so always does.
// Long work asks it between two passes of the scan at the latest. It may be empty.
using Interrupt = std::function<bool()>;

// Asked before work takes much memory, with all the bytes that it would then hold. An empty one
// allows any amount.
using MemoryCheck = std::function<absl::Status(int64_t bytes)>;

inline bool IsInterrupted(const Interrupt& interrupt) { return interrupt && interrupt(); }

// The `time` and `until` of a profile, checked as below.
absl::Status CheckProfileWindow(const Question& question);

// What all kinds of question have in common, checked as below.
absl::Status CheckRules(const Schedule& schedule, const Limits& limits, const Walking& walking,
                        const Restrictions& restrictions);

// Fails with InvalidArgument, naming the value, unless all of the question is within range. The
// engines take only questions that pass.
absl::Status CheckQuestion(const Schedule& schedule, const Question& question);

}  // namespace hubline
