// Spells out the walks of journeys, and those that are asked for alone.
#pragma once

#include "core/journey/journey.h"
#include "hubline/v1/journey.pb.h"

namespace hubline {

// What a caller asks to be told of each leg. Nothing else is worked out.
struct LegDetails {
  bool intermediate_calls = false;
  bool walk_lines = false;
  bool walk_steps = false;
};

void WritePoint(const Coordinates& point, v1::Coordinates& message);
void WriteWalk(const Schedule& schedule, const Walk& walk, const LegDetails& details,
               v1::Walk& message);

}  // namespace hubline
