// Seeded samples of a schedule's fastest daytime journeys. They depend on the schedule alone: not
// on the clock, on delays or on the machine.
#pragma once

#include <stop_token>
#include <vector>

#include "core/journey/journey.h"
#include "core/timetable/timetable.h"

namespace hubline {

// The date with the most trips among the first week of each service.
Date BusiestDate(const Schedule& schedule);

// From each of `origins` random stops, at a random time from 07:00 to 19:00 on the busiest date,
// gives the earliest-arrival journeys to up to 64 random stops that can be reached by 22:00.
// `scheduled` has no delays. A stop request cuts the sample short.
std::vector<Journey> SampleJourneys(const Timetable& scheduled, int origins, int threads,
                                    const std::stop_token& stop = {});

// The fewest whole hours, 3 at least, that hold 99.9% of the sampled journeys.
Seconds ChooseMaxDuration(const Timetable& scheduled, int threads = 1);

}  // namespace hubline
