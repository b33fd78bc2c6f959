#include "core/timetable/delays.h"

#include <algorithm>
#include <ranges>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/calendar.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

absl::StatusOr<StartIndex> MatchStart(const Schedule& schedule, TripIndex index,
                                      std::optional<Seconds> start_time) {
  const Trip& trip = schedule.feed().trips[index];
  const std::span<const StartIndex> starts = schedule.StartsOf(index);
  if (!start_time) {
    if (trip.frequencies.empty()) return starts.front();
    return absl::InvalidArgumentError(
        absl::StrCat("start_time is missing: trip ", Quote(trip.id), " runs many times a day"));
  }
  const auto time_of = [&](StartIndex start) { return schedule.StartTime(start); };
  const auto found = std::ranges::lower_bound(starts, *start_time, {}, time_of);
  if (found != starts.end() && time_of(*found) == *start_time) return *found;
  return absl::NotFoundError(absl::StrCat("start_time ", FormatTimeOfDay(*start_time),
                                          ": no run of trip ", Quote(trip.id), " starts then"));
}

absl::StatusOr<int> MatchCall(const Schedule& /*schedule*/, const Trip& trip, uint32_t sequence) {
  const auto found = std::ranges::find(trip.calls, sequence, &Call::sequence);
  if (found != trip.calls.end()) return static_cast<int>(found - trip.calls.begin());
  return absl::NotFoundError(
      absl::StrCat("stop_sequence ", sequence, ": trip ", Quote(trip.id), " has no such call"));
}

absl::StatusOr<int> MatchCall(const Schedule& schedule, const Trip& trip,
                              const std::string& stop_id) {
  const auto is_there = [&](const Call& call) {
    return schedule.feed().stops[call.stop].id == stop_id;
  };
  const auto visits = std::ranges::count_if(trip.calls, is_there);
  if (visits == 1) {
    return static_cast<int>(std::ranges::find_if(trip.calls, is_there) - trip.calls.begin());
  }
  const std::string subject = absl::StrCat("stop_id ", Quote(stop_id), ": trip ", Quote(trip.id));
  if (visits == 0) return absl::NotFoundError(absl::StrCat(subject, " does not call there"));
  return absl::InvalidArgumentError(
      absl::StrCat(subject, " calls there ", visits, " times, so give stop_sequence"));
}

absl::StatusOr<Run> ReportedRun(const Schedule& schedule, const DelayReport& report) {
  if (!report.run_mark) {
    return MatchRun(schedule, report.trip_id, report.service_date, report.start_time);
  }
  if (const std::optional<Run> run = FollowRun(schedule, *report.run_mark)) return *run;
  return absl::NotFoundError(
      absl::StrCat("trip_id ", Quote(report.trip_id), ": the new schedule lacks that run"));
}

absl::StatusOr<int> ReportedCall(const Schedule& schedule, StartIndex start,
                                 const DelayReport& report) {
  const Trip& trip = schedule.TripOf(start);
  if (!report.call_mark) {
    return std::visit([&](const auto& call) { return MatchCall(schedule, trip, call); },
                      report.call);
  }
  if (const std::optional<int> position = FollowCall(schedule, start, *report.call_mark)) {
    return *position;
  }
  return absl::NotFoundError(absl::StrCat("stop_id ", Quote(report.call_mark->stop_id), ": trip ",
                                          Quote(trip.id), " no longer calls there"));
}

bool NamesCall(ReportAction action) {
  return action == ReportAction::kDelay || action == ReportAction::kSkip;
}

}  // namespace

absl::StatusOr<Run> MatchRun(const Schedule& schedule, const std::string& trip_id, Date date,
                             std::optional<Seconds> start_time) {
  const std::optional<TripIndex> index = schedule.FindTrip(trip_id);
  if (!index) {
    return absl::NotFoundError(
        absl::StrCat("trip_id ", Quote(trip_id), ": the feed has no such trip"));
  }
  if (!RunsOn(schedule.feed().services[schedule.feed().trips[*index].service], date)) {
    return absl::NotFoundError(absl::StrCat("service_date ", FormatDate(date), ": trip ",
                                            Quote(trip_id), " does not run that day"));
  }
  ASSIGN_OR_RETURN(const StartIndex start, MatchStart(schedule, *index, start_time));
  return Run{start, date};
}

absl::StatusOr<Delay> MatchDelay(const Schedule& schedule, const DelayReport& report,
                                 const DelayBounds& bounds) {
  ASSIGN_OR_RETURN(const Run named, ReportedRun(schedule, report));
  const Run& run = named;
  if (!NamesCall(report.action)) return Delay{run, {}, report.action};

  ASSIGN_OR_RETURN(const int position, ReportedCall(schedule, run.start, report));
  if (report.action == ReportAction::kSkip) return Delay{run, {position}, report.action};
  if (report.seconds < -bounds.max_early || report.seconds > bounds.max_late) {
    return absl::OutOfRangeError(absl::StrCat("delay ", report.seconds, "s: must be from ",
                                              FormatSeconds(bounds.max_early), " early to ",
                                              FormatSeconds(bounds.max_late), " late"));
  }
  return Delay{run, {position, static_cast<Seconds>(report.seconds), report.reported_at}};
}

DelayReport ReportOf(const Schedule& schedule, const Delay& delay) {
  const StartIndex start = delay.run.start;
  const Trip& trip = schedule.TripOf(start);
  DelayReport report{.trip_id = trip.id,
                     .service_date = delay.run.date,
                     .call = trip.calls[delay.call.position].sequence,
                     .seconds = delay.call.seconds,
                     .action = delay.action,
                     .reported_at = delay.call.reported_at,
                     .run_mark = MarkRun(schedule, delay.run)};
  if (!trip.frequencies.empty()) report.start_time = schedule.StartTime(start);
  if (NamesCall(delay.action)) report.call_mark = MarkCall(schedule, start, delay.call.position);
  return report;
}

void AddDelay(const Trip& trip, CallDelay delay, RunDelays& delays) {
  const auto departure = [&](CallDelay of) {
    return trip.calls[of.position].departure + of.seconds;
  };
  std::erase_if(delays, [&](CallDelay older) {
    if (older.position < delay.position) return departure(older) > departure(delay);
    return older.position == delay.position || departure(older) < departure(delay);
  });
  delays.insert(std::ranges::lower_bound(delays, delay.position, {}, &CallDelay::position), delay);
}

std::vector<CallTimes> DelayedTimes(const Schedule& schedule, StartIndex start,
                                    const RunDelays& delays) {
  const std::vector<Call>& calls = schedule.TripOf(start).calls;
  const Seconds shift = schedule.starts()[start].shift;
  std::vector<CallTimes> times(calls.size());

  Seconds carried = 0;
  auto next = delays.begin();
  for (int position = 0; position < std::ssize(calls); ++position) {
    times[position].arrival = calls[position].arrival + shift + carried;
    if (next != delays.end() && next->position == position) carried = (next++)->seconds;
    times[position].departure = calls[position].departure + shift + carried;
  }

  // Reported departures never fall, so trimming backwards leaves each of them as it is.
  Seconds latest = times.back().departure;
  for (CallTimes& call : std::views::reverse(times)) {
    call.departure = std::min(call.departure, latest);
    latest = call.arrival = std::min(call.arrival, call.departure);
  }
  return times;
}

}  // namespace hubline
