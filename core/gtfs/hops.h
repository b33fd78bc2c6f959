// What follows from the lengths of a trip's hops: the times of calls that have none, and its speed.
// In both functions the first and last rows are timed, and times never fall.
#pragma once

#include <span>

#include "core/gtfs/draft.h"

namespace hubline {

// `meters` leads to each row along the trip's shape, and is empty without one.
void InterpolateTimes(std::span<DraftCall> rows, std::span<const double> meters,
                      const DraftTrip& trip, Draft& draft);

// Reports the first stretch between two timed calls that no vehicle of the trip's kind could cover.
void ReportImplausibleSpeed(std::span<const DraftCall> rows, const DraftTrip& trip, Draft& draft);

}  // namespace hubline
