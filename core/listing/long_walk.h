// The walk alone that a list holds its rides against. It may be longer than the exact questions
// allow, since a ride that is slower than an hour's walk is no option either.
#pragma once

#include <optional>

#include "core/journey/journey.h"
#include "core/journey/question.h"

namespace hubline {

// No such walk is quicker than this, which takes no search. Absent if there can be none: with a
// radius that the caller has set, with via stops, or where an end is a list of stops.
std::optional<Seconds> LeastLongWalk(const Schedule& schedule, const Question& question);

// It leaves at the question's time, or arrives then.
std::optional<Journey> FindLongWalk(const Schedule& schedule, const Question& question);

}  // namespace hubline
