// Mends the times of a trip's calls where they step back.
#pragma once

#include <span>

#include "core/gtfs/draft.h"

namespace hubline {

// Moves times that wrap at midnight to the next day, and closes small overlaps, reporting each.
// False, and a report, if the trip truly runs backwards. The first and last rows are timed.
bool MendTimes(std::span<DraftCall> rows, const DraftTrip& trip, FeedReport& report);

}  // namespace hubline
