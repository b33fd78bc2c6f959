// Seeded samples of a schedule's fastest daytime journeys. They depend on the schedule alone: not
// on the clock, on delays or on the machine.
#pragma once

#include <functional>

#include "core/journey/journey.h"
#include "core/timetable/timetable.h"

namespace hubline {

// The date with the most trips among the first week of each service.
Date BusiestDate(const Schedule& schedule);

// From each of `origins` random stops, at a random time from 07:00 to 19:00 on the busiest date,
// visits the earliest-arrival journeys to up to 64 random stops that can be reached by 22:00.
// `scheduled` has no delays. Stops early when `visit` returns false.
void SampleJourneys(const Timetable& scheduled, int origins,
                    const std::function<bool(const Journey&)>& visit);

// The fewest whole hours, 3 at least, that hold 99.9% of the sampled journeys.
Seconds ChooseMaxDuration(const Timetable& scheduled);

}  // namespace hubline
