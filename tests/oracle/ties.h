// Among the journeys with the same times and rides, the least walking and then the safest changes,
// found by trying them all.
#pragma once

#include <optional>

#include "tests/oracle/brute_force.h"

namespace hubline::oracle {

// Less is better.
struct Comfort {
  Seconds walk = 0;
  Seconds spare_lacking = 0;  // From ten minutes, at the tightest change.

  friend auto operator<=>(const Comfort&, const Comfort&) = default;
};

// The walk in a change that takes `change_time`.
Seconds WalkInChange(const Model& model, StopIndex from, StopIndex to, Seconds change_time);

// It knows no via stops and no timed transfers. Nothing if no journey has that outcome.
std::optional<Comfort> MostComfort(const Model& model, const Question& question,
                                   const Outcome& outcome);

}  // namespace hubline::oracle
