#include "core/timetable/run_filter.h"

#include "core/feed/modes.h"

namespace hubline {

RunFacts FactsOf(const Schedule& schedule, const Run& scheduled) {
  const Trip& trip = schedule.TripOf(scheduled.start);
  RunFacts facts{trip.id, scheduled.date, std::nullopt, trip.route, trip.direction};
  if (!trip.frequencies.empty()) facts.start_time = schedule.StartTime(scheduled.start);
  return facts;
}

RunFacts FactsOf(const AddedRunName& name, const AddedRun& run) {
  return {name.trip_id, name.date, name.start_time, run.route, run.direction};
}

RunFacts FactsOf(const LiveRun& run, Date date) {
  return {run.trip_id, date, run.start_time, run.route, run.direction};
}

bool RunFilter::FitsRoute(const Feed& feed, RouteIndex route) const {
  constexpr int kFirstExtendedType = 100;
  const Route& record = feed.routes[route];
  // A basic type stands for its extended ones too.
  const bool has_type = !route_type || route_type == record.type ||
                        (*route_type < kFirstExtendedType && ModeOf(*route_type) != Mode::kOther &&
                         ModeOf(*route_type) == ModeOf(record.type));
  return has_type && (route_id.empty() || route_id == record.id) &&
         (agency_id.empty() || agency_id == feed.agencies[record.agency].id);
}

bool RunFilter::Fits(const Feed& feed, const RunFacts& run) const {
  if (!trip_id.empty() && trip_id != run.trip_id) return false;
  if (date && date != run.date) return false;
  if (run.start_time && (*run.start_time < first_start || *run.start_time > last_start)) {
    return false;
  }
  if (direction && run.direction && direction != run.direction) return false;
  return FitsRoute(feed, run.route);
}

}  // namespace hubline
