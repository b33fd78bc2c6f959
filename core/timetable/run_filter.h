// Picks out runs as an alert does. It goes by the feed's ids, so it holds on any schedule.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "core/timetable/live_run.h"

namespace hubline {

// What a filter asks of a run. It points into the schedule or the timetable.
struct RunFacts {
  std::string_view trip_id;
  Date date;
  std::optional<Seconds> start_time;  // As in LiveRun.
  RouteIndex route;
  std::optional<int> direction;
};

RunFacts FactsOf(const Schedule& schedule, const Run& scheduled);
RunFacts FactsOf(const AddedRunName& name, const AddedRun& run);
RunFacts FactsOf(const LiveRun& run, Date date);

// A field that is empty or absent fits all runs.
struct RunFilter {
  std::string agency_id;
  std::string route_id;
  std::optional<int> route_type;
  std::optional<int> direction;  // Also fits a run that has none.
  std::string trip_id;
  std::optional<Date> date;

  // For the runs that have a start time.
  Seconds first_start = std::numeric_limits<Seconds>::min();
  Seconds last_start = std::numeric_limits<Seconds>::max();

  bool FitsRoute(const Feed& feed, RouteIndex route) const;
  bool Fits(const Feed& feed, const RunFacts& run) const;

  auto fields() const {
    return std::tie(trip_id, route_id, agency_id, route_type, direction, date, first_start,
                    last_start);
  }
  friend bool operator==(const RunFilter&, const RunFilter&) = default;
};

}  // namespace hubline
