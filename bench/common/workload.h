// The seeded questions and delays that the benchmarks use, and how they compare answers.
#pragma once

#include <memory>
#include <random>
#include <vector>

#include "core/engines/labels/label_query.h"
#include "core/journey/search.h"
#include "core/planner/planner.h"
#include "core/timetable/timetable.h"

namespace hubline {

// The service day that a benchmark runs on.
struct BenchDay {
  std::shared_ptr<const Schedule> schedule;
  Date date;
  PlannerOptions planner;  // Its clock stands still at peak().

  Time peak() const { return ServiceDayStart(date, schedule->zone()) + 8 * kHour; }
};

// Two different served stops, uniformly at random, and a time within `leaving`.
class RandomQuestions {
 public:
  RandomQuestions(const Timetable& timetable, Interval leaving, const Limits& limits);

  bool possible() const { return stops_.size() > 1; }
  Question Next();

 private:
  std::vector<StopIndex> stops_;
  Interval leaving_;
  Limits limits_;
  std::mt19937_64 random_{1};
};

// The same question of another kind. A profile's window is two hours.
Question AsKind(Question question, QuestionKind kind);

// A search from stop to stop, with no walk at either end.
Search WithoutEndWalks(const Schedule& schedule, const Question& question, bool rides_break_ties);

// Whether labels and the scan found the same times, and if `rides_count` the same numbers of rides.
bool SameAnswer(const HubJoins& joins, const std::vector<Journey>& journeys, bool rides_count);

// Whether the scan finds the answer's times, and if `rides_count` its numbers of rides.
bool ScanAgrees(const Question& question, const Answer& answer, bool rides_count);

// The error for a question on which two engines differ.
absl::Status Disagreement(const Schedule& schedule, const Question& question);

// 1 to 10 minutes for each run that is under way at `time`, from its next call.
std::vector<Delay> DelayAllRunning(const Timetable& timetable, Time time, uint64_t seed = 1);

}  // namespace hubline
