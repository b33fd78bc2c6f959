// From a trip's rows of stop_times.txt to calls in order, each with its times.
#pragma once

#include <optional>
#include <vector>

#include "core/gtfs/draft.h"

namespace hubline {

// Uses up the trip's rows. Nothing, and a report, if they make no trip.
std::optional<std::vector<Call>> MakeCalls(DraftTrip& trip, Draft& draft);

}  // namespace hubline
