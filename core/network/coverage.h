// The runs that are under way, and how many of them have live times.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/timetable/timetable.h"

namespace hubline {

struct RunningRun {
  Run run;
  RouteIndex route;
  bool predicted = false;  // A realtime feed or a report gave it a time.
};

// From the expected departure to the expected arrival. Cancelled runs are not among them.
std::vector<RunningRun> RunsUnderWay(const Timetable& timetable, Time now);

struct CoverageCount {
  int64_t running = 0;
  int64_t predicted = 0;

  double share() const {
    return running == 0 ? 1 : static_cast<double>(predicted) / static_cast<double>(running);
  }
};

struct Coverage {
  CoverageCount all;

  // The routes with a run under way, those with the most runs uncovered first.
  std::vector<std::pair<RouteIndex, CoverageCount>> routes;
};

Coverage MeasureCoverage(const Timetable& timetable, Time now);

}  // namespace hubline
