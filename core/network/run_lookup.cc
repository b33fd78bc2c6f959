#include "core/network/run_lookup.h"

#include <algorithm>
#include <limits>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/calendar.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

bool TripRunsOn(const Schedule& schedule, TripIndex trip, Date date) {
  return RunsOn(schedule.feed().services[schedule.feed().trips[trip].service], date);
}

absl::StatusOr<Run> RunOnDate(const Timetable& timetable, const RunQuery& query, Date date) {
  absl::StatusOr<Run> scheduled =
      MatchRun(timetable.schedule(), query.trip_id, date, query.start_time);
  if (scheduled.ok()) return scheduled;
  if (const auto added = timetable.FindAddedRun({date, query.trip_id, query.start_time})) {
    return *added;
  }
  return scheduled;
}

absl::Status WhyNoRunIsNear(const Schedule& schedule, const RunQuery& query, Date today) {
  const std::optional<TripIndex> trip = schedule.FindTrip(query.trip_id);
  for (Date date = today - kFurthestRunDays; date <= today + kFurthestRunDays; ++date) {
    if (trip && !TripRunsOn(schedule, *trip, date)) continue;
    return MatchRun(schedule, query.trip_id, date, query.start_time).status();
  }
  return absl::NotFoundError(absl::StrCat("trip_id ", Quote(query.trip_id), ": no run within ",
                                          kFurthestRunDays, " days of ", FormatDate(today),
                                          ", so give service_date"));
}

absl::StatusOr<Run> NearestRun(const Timetable& timetable, const RunQuery& query, Time now) {
  const Date today = LocalDate(now, timetable.schedule().zone());
  std::optional<Run> nearest;
  Time least_gap = std::numeric_limits<Time>::max();
  for (Date date = today - kFurthestRunDays; date <= today + kFurthestRunDays; ++date) {
    const absl::StatusOr<Run> run = RunOnDate(timetable, query, date);
    if (!run.ok()) continue;
    const LiveCalls calls = timetable.Describe(*run).calls;
    const Time gap = std::max({calls.front().departure - now, now - calls.back().arrival, Time{0}});
    if (gap >= least_gap) continue;
    least_gap = gap;
    nearest = *run;
  }
  if (nearest) return *nearest;
  return WhyNoRunIsNear(timetable.schedule(), query, today);
}

std::vector<Run> LinkedRuns(const Schedule& schedule, const Run& run, Direction direction) {
  std::vector<Run> runs;
  for (const Continuation& link : schedule.Continuations(run.start, direction)) {
    const Date date = run.date + link.days;
    if (TripRunsOn(schedule, schedule.starts()[link.start].trip, date)) {
      runs.push_back({link.start, date});
    }
  }
  return runs;
}

}  // namespace

absl::StatusOr<RunDetails> LookUpTrip(const Timetable& timetable, const RunQuery& query, Time now) {
  ASSIGN_OR_RETURN(const Run run, query.service_date
                                      ? RunOnDate(timetable, query, *query.service_date)
                                      : NearestRun(timetable, query, now));
  return RunDetails{run, timetable.Describe(run),
                    LinkedRuns(timetable.schedule(), run, Direction::kBackward),
                    LinkedRuns(timetable.schedule(), run, Direction::kForward)};
}

}  // namespace hubline
