#include "tests/realtime/live_checks.h"

#include <algorithm>
#include <limits>
#include <memory>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/feed/calendar.h"

namespace hubline {
namespace {

absl::Status Fault(const LiveRun& run, const char* what) {
  return absl::InternalError(absl::StrCat("trip ", std::string(run.trip_id), " ", what));
}

ServiceDays LiveDays(const Timetable& timetable) {
  ServiceDays days;
  for (const auto& [date, last_activity] : timetable.LastActivity()) {
    const Time start = ServiceDayStart(date, timetable.schedule().zone());
    const ServiceDays touching = timetable.DaysTouching({start, start});
    days.push_back(*std::ranges::find(touching, date, &ServiceDay::date));
  }
  return days;
}

absl::Status CheckMember(const Timetable& timetable, const ServiceDay& day, const Convoy& convoy,
                         int member) {
  const LiveRun run = timetable.Describe({convoy.start(member), day.date});
  if (run.status != RunStatus::kRunning) {
    const bool is_served = std::ranges::any_of(
        convoy.calls(), [](const PatternCall& call) { return call.can_board || call.can_alight; });
    return is_served || !run.added ? Fault(run, "is cancelled, and can be ridden")
                                   : absl::OkStatus();
  }
  if (run.calls.size() < 2 || run.calls.size() != convoy.calls().size()) {
    return Fault(run, "has the wrong number of calls");
  }
  Time time = std::numeric_limits<Time>::min();
  for (int position = 0; position < std::ssize(run.calls); ++position) {
    const LiveCall& call = run.calls[position];
    const auto arrivals = convoy.Arrivals(position);
    const auto departures = convoy.Departures(position);
    if (timetable.schedule().feed().stops[call.stop].kind != StopKind::kPlatform) {
      return Fault(run, "calls where there is no platform");
    }
    if (call.arrival < time || call.departure < call.arrival)
      return Fault(run, "goes back in time");
    if (day.start + arrivals[member] != call.arrival ||
        day.start + departures[member] != call.departure) {
      return Fault(run, "has other times for the engines");
    }
    if (member > 0 &&
        (arrivals[member] < arrivals[member - 1] || departures[member] < departures[member - 1])) {
      return Fault(run, "overtakes within its convoy");
    }
    time = call.departure;
  }
  const bool in_span = day.span.Contains({run.calls.front().departure, run.calls.back().arrival});
  return in_span ? absl::OkStatus() : Fault(run, "lies outside its day's span");
}

std::string DumpRun(const LiveRun& run) {
  std::string text = absl::StrCat(std::string(run.trip_id), " ", run.start_time.value_or(-1), " ",
                                  run.route.value(), " ", std::string(run.headsign), " ",
                                  std::string(run.short_name), " ", static_cast<int>(run.status));
  absl::StrAppend(&text, " ", static_cast<int>(run.wheelchair), static_cast<int>(run.bikes));
  for (const LiveCall& call : run.calls) {
    const std::vector<int64_t> fields = {call.stop.value(),
                                         call.sequence,
                                         call.scheduled_arrival,
                                         call.scheduled_departure,
                                         call.arrival,
                                         call.departure,
                                         static_cast<int>(call.pickup),
                                         static_cast<int>(call.drop_off),
                                         call.skipped,
                                         call.arrival_predicted,
                                         call.departure_predicted};
    absl::StrAppend(&text, ", ", absl::StrJoin(fields, " "));
  }
  return text;
}

}  // namespace

absl::Status CheckLiveDays(const Timetable& timetable) {
  absl::Status status;
  for (const std::shared_ptr<const ServiceDay>& day : LiveDays(timetable)) {
    std::vector<const Convoy*> convoys = day->Strays();
    for (const auto& runs : day->patterns) {
      for (const Convoy& convoy : runs->convoys) convoys.push_back(&convoy);
    }
    for (const Convoy* convoy : convoys) {
      for (int member = 0; member < convoy->size(); ++member) {
        status.Update(CheckMember(timetable, *day, *convoy, member));
      }
    }
  }
  return status;
}

absl::Status CheckRides(const Timetable& timetable, const Journey& journey) {
  Time time = journey.departure;
  for (size_t i = 0; i < journey.rides.size(); ++i) {
    const Ride& ride = journey.rides[i];
    const LiveRun run = timetable.Describe(ride.run);
    const LiveCall& board = run.calls.at(ride.board_position);
    const LiveCall& alight = run.calls.at(ride.alight_position);
    const bool stays_on = i + 1 < journey.rides.size() && journey.rides[i + 1].stays_seated;
    if (run.status != RunStatus::kRunning) return Fault(run, "is cancelled");
    if (ride.departure != board.departure || ride.arrival != alight.arrival) {
      return Fault(run, "is expected at other times");
    }
    if (ride.departure < time || ride.arrival < ride.departure ||
        ride.alight_position <= ride.board_position) {
      return Fault(run, "is ridden back in time");
    }
    if (!ride.stays_seated && (board.skipped || board.pickup == BoardingRule::kNone)) {
      return Fault(run, "cannot be boarded there");
    }
    if (!stays_on && (alight.skipped || alight.drop_off == BoardingRule::kNone)) {
      return Fault(run, "cannot be left there");
    }
    time = ride.arrival;
  }
  return journey.arrival < time ? absl::InternalError("it ends too soon") : absl::OkStatus();
}

std::string DumpLiveDays(const Timetable& timetable) {
  const Schedule& schedule = timetable.schedule();
  std::string text;
  for (const std::shared_ptr<const ServiceDay>& day : LiveDays(timetable)) {
    absl::StrAppend(&text, FormatDate(day->date), "\n");
    for (const StartIndex start : schedule.starts().indices()) {
      if (!RunsOn(schedule.feed().services[schedule.TripOf(start).service], day->date)) continue;
      absl::StrAppend(&text, DumpRun(timetable.Describe({start, day->date})), "\n");
    }
    for (const auto& [name, start] : day->added->by_name) {
      absl::StrAppend(&text, DumpRun(timetable.Describe({start, day->date})), "\n");
    }
  }
  return text;
}

}  // namespace hubline
