// Answers a search with RAPTOR, which replies call the scan. It needs only the timetable, so it can
// answer any question at any moment.
#pragma once

#include <optional>
#include <vector>

#include "core/engines/raptor/guide.h"
#include "core/journey/lifting.h"
#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

// An upper bound on RAPTOR's memory for each routing stop, at the default limit on transfers.
inline constexpr size_t kScanBytesPerStop = 512;

// The journeys with at least one ride that answer `search`, in the answer's order. `guide` is
// null or for this timetable, and changes only the speed.
std::vector<Journey> Scan(const Timetable& timetable, const Search& search,
                          const Guide* guide = nullptr);

// The rest of a Pareto set, given its first journey.
std::vector<Journey> ScanFewerRides(const Timetable& timetable, const Search& search,
                                    const Journey& first, const Guide* guide);

// The whole answer: FindJourneys, with Scan as its engine.
Found FindByScan(const Timetable& timetable, const Search& search);

// Whether a short search from the other end proves that there is no journey. Scan would explore the
// whole network before it found that this end has no service, or lies on an island.
bool FarEndIsCutOff(const Timetable& timetable, const Search& search);

// Recovers the rides of a journey that is known to be optimal, by one RAPTOR run between its ends.
std::optional<Journey> TraceKnownJourney(const Timetable& timetable, const Access& origin,
                                         const Access& destination, Interval times, int max_rides);

}  // namespace hubline
