// The question of an app's results screen, and its answer. docs/answers.md has the rule.
#pragma once

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/journey/journey.h"
#include "core/journey/question.h"

namespace hubline {

inline constexpr int kMostOptions = 20;
inline constexpr size_t kMostOtherTimes = 4;  // Of one option.
inline constexpr size_t kMostShownMarked = 200;
inline constexpr Seconds kGreatestChangePenalty = kHour;
inline constexpr double kGreatestReluctance = 10;

// What a passenger minds. A second on board counts as one.
struct Preferences {
  Seconds change_penalty = 8 * kMinute;
  double walk_reluctance = 1.5;
  double wait_reluctance = 1.5;  // At a change.
};

struct ShownJourney {
  Time departure = 0;
  Time arrival = 0;
  int rides = 0;

  friend bool operator==(const ShownJourney&, const ShownJourney&) = default;
};

// Where a list goes on. It may come from any server, and from a client's tampering.
struct ListMark {
  Direction direction = Direction::kForward;  // Forward leaves from `time`, backward arrives by it.
  Time time = 0;
  std::vector<ShownJourney> shown;  // Those beyond `time` that a page has listed already.
};

struct ListQuestion {
  Question question;  // Of either Pareto kind.
  int count = 5;
  Preferences preferences;
  std::optional<ListMark> mark;  // Takes the place of the question's kind and time.
};

enum class OptionTag : uint8_t { kBest, kWalkAlone, kFewerRides, kLessWalking, kNext };

struct Option {
  Journey journey;
  std::vector<OptionTag> tags;
  Seconds cost = 0;
  std::vector<Journey> also_at;
};

struct OptionList {
  std::vector<Option> options;
  ListMark earlier;
  ListMark later;
};

// Fails with InvalidArgument, naming the value.
absl::Status CheckListQuestion(const Schedule& schedule, const ListQuestion& list);

// The question with its mark's kind and time.
Question QuestionOfPage(const ListQuestion& list);

}  // namespace hubline
