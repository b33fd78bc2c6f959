// The best way on for a passenger whose journey has broken or is late, by the rules of
// docs/answers.md.
#pragma once

#include <optional>
#include <variant>

#include "core/journey/journey.h"
#include "core/journey/question.h"
#include "core/timetable/timetable.h"

namespace hubline {

// Not on any vehicle yet, and free to leave `place` from that time on.
struct AtPlace {
  Place place;
  Time time = 0;
};

// Off a vehicle, so that the rules for changes apply. Both are routing stops.
struct AtChange {
  StopIndex stop;
  Time arrival = 0;
  std::optional<StopIndex> walking_to;
};

struct OnBoard {
  Run run;
  int board_position = 0;
  bool stays_seated = false;
};

using Whereabouts = std::variant<AtPlace, AtChange, OnBoard>;

// The earliest arrival; ties go to fewer rides. From on board it starts with the ride under way,
// which it leaves at any call still to come, and the limits apply to the rest. It asks `interrupt`
// before it searches, and once that holds the result means nothing.
//
// `terms` has the destination, the limits, the walking and the restrictions, with the via stops
// that the rides which have ended did not pass. Its time is now.
std::optional<Journey> FindAlternative(const Timetable& timetable, const Whereabouts& whereabouts,
                                       const Question& terms, const Interrupt& interrupt = {});

}  // namespace hubline
