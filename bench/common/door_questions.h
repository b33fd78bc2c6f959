// The question that apps ask: the Pareto set from one point to another, with no options set.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "bench/common/plain_raptor.h"
#include "core/planner/planner.h"

namespace hubline {

struct DoorOptions {
  int questions = 1000;
  int window_minutes = 255;  // The yardstick sees no later arrival.

  Interval WindowFrom(Time time) const { return {time, time + Time{window_minutes} * kMinute}; }
};

// Between seeded points within 150 m of served stops, leaving in the window's first quarter of an
// hour, and each with a journey that arrives within the window. Fails if too few have one.
absl::StatusOr<std::vector<Question>> DrawDoorQuestions(const Planner& planner, Interval window,
                                                        int count);

// The yardstick's mean time for these, in microseconds.
double TimeYardstick(const Timetable& timetable, Interval window,
                     const std::vector<Question>& questions);

// Holds answers to the yardstick. That knows no limits and no seat links, so where the two differ,
// the scan decides, with no guide.
class DoorJudge {
 public:
  DoorJudge(const Timetable& timetable, Interval window)
      : window_(window), yardstick_(timetable, window) {}

  // `answer` is from that timetable.
  absl::Status Check(const Question& question, const Answer& answer);
  int decided_by_scan() const { return decided_by_scan_; }

 private:
  Interval window_;
  PlainRaptor yardstick_;
  int decided_by_scan_ = 0;
};

}  // namespace hubline
