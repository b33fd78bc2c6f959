#pragma once

#include <algorithm>
#include <cstdint>

#include "core/timetable/schedule.h"

namespace hubline {

// The size of a schedule, as the log and the status give it.
struct ScheduleCounts {
  int64_t stops = 0;  // Without stations.
  int64_t routes = 0;
  int64_t trips = 0;
  int64_t footpaths = 0;  // One-way.
};

inline ScheduleCounts CountSchedule(const Schedule& schedule) {
  const Feed& feed = schedule.feed();
  return {.stops = std::ranges::count(feed.stops, StopKind::kPlatform, &Stop::kind),
          .routes = std::ssize(feed.routes),
          .trips = std::ssize(feed.trips),
          .footpaths = std::ssize(schedule.footpaths())};
}

}  // namespace hubline
