#include "core/realtime/find_run.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/realtime/limits.h"
#include "core/realtime/service_date.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

using Fits = std::vector<Fit>;

constexpr int kDayShifts[] = {0, 1, -1, 2};

// Whether a vehicle that starts at `time` can be one of those that the trip's headways stand for.
bool MayStartOffGrid(const Trip& trip, Seconds time, TripRelationship relationship) {
  return std::ranges::any_of(trip.frequencies, [&](const Frequency& frequency) {
    const int64_t headway = frequency.headway;
    return (!frequency.exact || relationship == TripRelationship::kUnscheduled) &&
           time > frequency.start - headway && time < frequency.end + headway;
  });
}

// With no relationship, only exact start times fit.
void AddFits(const Schedule& schedule, TripIndex trip, Seconds time,
             std::optional<TripRelationship> relationship, Fits& fits) {
  if (schedule.StartsOf(trip).empty()) return;
  for (const int days : kDayShifts) {
    const Seconds shifted = time + days * kDay;
    if (shifted < 0) continue;
    const StartIndex start = schedule.NearestStart(trip, shifted);
    const Seconds offset = shifted - schedule.StartTime(start);
    if (offset == 0 ||
        (relationship && MayStartOffGrid(schedule.feed().trips[trip], shifted, *relationship))) {
      fits.push_back({start, days, offset});
    }
  }
}

// Feeds often get one of the route and the start time wrong. Both together mean another run.
std::optional<Fits> FitsOfPlainTrip(const FeedScope& scope, TripIndex index,
                                    const TripDescriptor& descriptor, Findings& findings) {
  const Schedule& schedule = scope.schedule();
  const StartIndex start = schedule.StartsOf(index).front();
  const std::optional<Seconds> time = ParseTimeOfDay(descriptor.start_time);
  Fits fits;
  if (time) AddFits(schedule, index, *time, std::nullopt, fits);
  if (!fits.empty()) return fits;
  const RouteIndex route = schedule.feed().trips[index].route;
  if (!time || descriptor.route_id.empty() || scope.FindRoute(descriptor.route_id) == route) {
    return Fits{{start}};
  }
  return findings.Refuse(UpdateReason::kContradictoryRun,
                         absl::StrCat("route_id ", Quote(descriptor.route_id), " and start_time ",
                                      FormatTimeOfDay(*time), ": the trip is on route ",
                                      Quote(schedule.feed().routes[route].id), " and starts at ",
                                      FormatTimeOfDay(schedule.StartTime(start))));
}

std::optional<Fits> FitsByTrip(const FeedScope& scope, TripIndex index,
                               const TripDescriptor& descriptor, Findings& findings) {
  const Schedule& schedule = scope.schedule();
  if (schedule.feed().trips[index].frequencies.empty()) {
    return FitsOfPlainTrip(scope, index, descriptor, findings);
  }
  if (descriptor.start_time.empty()) {
    if (schedule.StartsOf(index).size() == 1) return Fits{{schedule.StartsOf(index).front()}};
    return findings.Refuse(UpdateReason::kAmbiguousRun,
                           "start_time is missing, and the trip runs many times a day");
  }
  const std::optional<Seconds> time = ReadStartTime(descriptor.start_time, findings);
  if (!time) return std::nullopt;
  Fits fits;
  AddFits(schedule, index, *time, descriptor.relationship, fits);
  if (!fits.empty()) return fits;
  return findings.Refuse(
      UpdateReason::kNoSuchRun,
      absl::StrCat("start_time ", FormatTimeOfDay(*time), ": no run of the trip starts then"));
}

std::optional<Fits> FitsByRoute(const FeedScope& scope, const TripDescriptor& descriptor,
                                Findings& findings) {
  if (descriptor.route_id.empty() || descriptor.start_time.empty()) {
    return findings.Refuse(UpdateReason::kMalformed,
                           "it needs a trip_id, or else a route_id and a start_time");
  }
  const std::optional<RouteIndex> route = FindRoute(scope, descriptor, findings);
  if (!route) return std::nullopt;
  const std::optional<Seconds> time = ReadStartTime(descriptor.start_time, findings);
  if (!time) return std::nullopt;

  Fits fits;
  for (const TripIndex trip : scope.TripsOf(*route)) {
    const std::optional<int> direction = scope.schedule().feed().trips[trip].direction;
    const bool other_way = direction && descriptor.direction_id &&
                           std::cmp_not_equal(*direction, *descriptor.direction_id);
    if (!other_way) AddFits(scope.schedule(), trip, *time, std::nullopt, fits);
  }
  if (!fits.empty()) return fits;
  return findings.Refuse(
      UpdateReason::kNoSuchRun,
      absl::StrCat("route_id ", Quote(descriptor.route_id),
                   ": no trip in that direction starts at ", FormatTimeOfDay(*time)));
}

std::optional<Date> NamedDate(const FeedScope& scope, const TripUpdate& update, const Fits& fits,
                              Time timestamp, Findings& findings) {
  if (!update.trip.start_date.empty()) return ReadStartDate(update.trip.start_date, findings);
  std::vector<StartIndex> starts;
  for (const Fit& fit : fits) starts.push_back(fit.start);
  std::optional<Run> run = RunAtStatedTimes(scope, update, starts, timestamp);
  if (!run && !HasAbsoluteTime(update)) run = PresentRun(scope, update, starts, timestamp);
  if (run) return run->date + std::ranges::find(fits, run->start, &Fit::start)->days;
  return findings.Refuse(UpdateReason::kNoSuchRun,
                         "start_date is missing, and it does not run within a day of its times");
}

// A date and a time of day name an instant. But some feeds give the service date beside a start
// time that has wrapped at midnight, and then their stated times show it, or the run at that
// instant is long over.
Run RunOn(const FeedScope& scope, const TripUpdate& update, const Fit& fit, Date date,
          Time timestamp) {
  const Run same_day{fit.start, date};
  if (fit.days == 0 || RunAtStatedTimes(scope, update, {&fit.start, 1}, timestamp) == same_day) {
    return same_day;
  }
  const Run named{fit.start, date - fit.days};
  const Schedule& schedule = scope.schedule();
  const bool is_long_over =
      !HasAbsoluteTime(update) &&
      schedule.DayStart(named) + schedule.EndTime(fit.start) < timestamp - kFinishedRunRetention;
  return is_long_over ? same_day : named;
}

// The date alone picks the run, so that a saved update, which has its date, picks the same.
std::optional<NamedRun> PickRun(const FeedScope& scope, const TripUpdate& update, const Fits& fits,
                                Time timestamp, Findings& findings) {
  const Schedule& schedule = scope.schedule();
  const std::optional<Date> date = NamedDate(scope, update, fits, timestamp, findings);
  if (!date) return std::nullopt;
  std::vector<NamedRun> runs;
  for (const int days : kDayShifts) {
    for (const Fit& fit : fits) {
      if (fit.days != days) continue;
      const Run run = RunOn(scope, update, fit, *date, timestamp);
      if (schedule.Operates(run)) runs.push_back({run, fit.offset, *date});
    }
    if (!runs.empty()) break;
  }
  if (runs.empty()) {
    return findings.Refuse(UpdateReason::kNoSuchRun, absl::StrCat("start_date ", FormatDate(*date),
                                                                  ": it does not run that day"));
  }
  if (runs.size() == 1) return runs.front();
  return findings.Refuse(
      UpdateReason::kAmbiguousRun,
      absl::StrCat("trips ", Quote(schedule.TripOf(runs[0].run.start).id), " and ",
                   Quote(schedule.TripOf(runs[1].run.start).id), " both fit, so give a trip_id"));
}

std::optional<NamedRun> FindRunByRoute(const FeedScope& scope, const TripUpdate& update,
                                       Time timestamp, Findings& findings) {
  const std::optional<Fits> fits = FitsByRoute(scope, update.trip, findings);
  return fits ? PickRun(scope, update, *fits, timestamp, findings) : std::nullopt;
}

}  // namespace

std::optional<RouteIndex> FindRoute(const FeedScope& scope, const TripDescriptor& trip,
                                    Findings& findings) {
  if (const std::optional<RouteIndex> index = scope.FindRoute(trip.route_id)) return index;
  return findings.Refuse(
      UpdateReason::kUnknownRoute,
      absl::StrCat("route_id ", Quote(trip.route_id), ": the schedule has no such route"));
}

std::optional<Fits> FindStarts(const FeedScope& scope, const TripDescriptor& trip,
                               Findings& findings) {
  const std::optional<TripIndex> known = scope.FindTrip(trip.trip_id);
  return known ? FitsByTrip(scope, *known, trip, findings) : FitsByRoute(scope, trip, findings);
}

std::optional<NamedRun> FindRun(const FeedScope& scope, const TripUpdate& update, Time timestamp,
                                Findings& findings) {
  if (update.trip.trip_id.empty()) return FindRunByRoute(scope, update, timestamp, findings);
  if (const std::optional<TripIndex> trip = scope.FindTrip(update.trip.trip_id)) {
    const std::optional<Fits> fits = FitsByTrip(scope, *trip, update.trip, findings);
    return fits ? PickRun(scope, update, *fits, timestamp, findings) : std::nullopt;
  }
  Findings unreported;
  const std::optional<NamedRun> named = FindRunByRoute(scope, update, timestamp, unreported);
  if (!named) return findings.Refuse(UpdateReason::kUnknownTrip, "the schedule has no such trip");
  findings.Repair(UpdateReason::kMatchedByRoute,
                  absl::StrCat("the schedule has no such trip, but its route and start time fit ",
                               Quote(scope.schedule().TripOf(named->run.start).id)));
  return named;
}

}  // namespace hubline
