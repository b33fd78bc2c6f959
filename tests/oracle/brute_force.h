// The right answer to a question, found by listing journeys and applying docs/answers.md to them.
#pragma once

#include <compare>
#include <ostream>
#include <vector>

#include "core/journey/journey.h"
#include "core/journey/question.h"
#include "tests/oracle/model.h"

namespace hubline::oracle {

// What an automatic max_duration is lifted to.
inline constexpr Seconds kLiftedLimit = 72 * kHour;

// All that the definition fixes about a journey. Its legs may differ between engines.
struct Outcome {
  Time departure = 0;
  Time arrival = 0;
  int rides = 0;

  friend auto operator<=>(const Outcome&, const Outcome&) = default;
};

std::ostream& operator<<(std::ostream& out, const Outcome& outcome);

Outcome OutcomeOf(const Journey& journey);

// Whether the time asked is that of the arrival.
bool AsksToArrive(const Question& question);

// Whether the answer lists the journeys of a window.
bool AsksForAWindow(const Question& question);

// Whether a journey keeps to the time asked, the search horizon, max_duration and max_transfers.
// An automatic max_duration counts as hard here.
bool TakesPart(const Question& question, const Outcome& outcome);

// The same question with the hard max_duration that applies to it.
Question WithLimitInForce(const Model& model, Question question);

// A pareto answer has its best time first, and a profile is in order of departure, then arrival.
// Without `rides_break_ties`, as for basic labels, rides do not count in earliest and arrive-by.
std::vector<Outcome> BruteForce(const Model& model, const Question& question,
                                bool rides_break_ties = true);

}  // namespace hubline::oracle
