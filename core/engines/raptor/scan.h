// The engine that needs nothing but the timetable, and so can answer any question at any moment.
#pragma once

#include <optional>
#include <vector>

#include "core/journey/lifting.h"
#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

// What a scan holds for each routing stop, at the default limit on transfers, with room to spare.
inline constexpr size_t kScanBytesPerStop = 512;

// The journeys with at least one ride that answer `search`, in the answer's order.
std::vector<Journey> Scan(const Timetable& timetable, const Search& search);

// The whole answer: FindJourneys, with Scan as its engine.
Found FindByScan(const Timetable& timetable, const Search& search);

// Whether a short search from the far end proves that nothing answers `search`. Scan finds the same
// of an end with no service, or on an island, only once it has been everywhere else.
bool FarEndIsCutOff(const Timetable& timetable, const Search& search);

// The rides of a journey that is known to be optimal, from its ends alone. One short pass.
std::optional<Journey> TraceKnownJourney(const Timetable& timetable, const Access& origin,
                                         const Access& destination, Interval times, int max_rides);

}  // namespace hubline
