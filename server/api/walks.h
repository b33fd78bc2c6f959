// Spells out the walks of journeys, and those that are asked for alone.
#pragma once

#include "core/journey/journey.h"
#include "hubline/v1/journey.pb.h"
#include "server/api/leg_details.h"

namespace hubline {

void WritePoint(const Coordinates& point, v1::Coordinates& message);
void WriteWalk(const Schedule& schedule, const Walk& walk, const LegDetails& details,
               v1::Walk& message);

}  // namespace hubline
