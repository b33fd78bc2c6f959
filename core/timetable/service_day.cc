#include "core/timetable/service_day.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace hubline {
namespace {

void Widen(Time day_start, const Convoy& convoy, Interval& span) {
  span.first = std::min(span.first, day_start + convoy.first_time());
  span.last = std::max(span.last, day_start + convoy.last_time());
}

}  // namespace

std::optional<Course> CourseOf(const Schedule& schedule, const Run& run,
                               const PatternReports& reports, const Closures& closures,
                               Time day_start) {
  if (reports.StatusOf(run.start) != RunStatus::kRunning) return std::nullopt;
  const TripStart& start = schedule.starts()[run.start];
  const RouteIndex route = schedule.TripOf(run.start).route;
  if (schedule.ZoneOf(route) == schedule.zone() && !reports.predictions.contains(run.start) &&
      !reports.skipped.contains(run.start) && !closures.Concerns(start.pattern)) {
    return Course{run.start, DelayedTimes(schedule, run.start, reports.DelaysOf(run.start))};
  }
  LiveCalls calls = reports.CallsOf(schedule, run);
  if (closures.Apply(schedule.feed(), FactsOf(schedule, run), calls)) return std::nullopt;
  Course course{run.start, TimesOf(calls, day_start)};
  std::vector<PatternCall> routed = RoutingCalls(schedule, calls, route, start.trip);
  if (routed != schedule.patterns()[start.pattern].calls) {
    course.own_calls = std::make_shared<std::vector<PatternCall>>(std::move(routed));
  }
  return course;
}

std::shared_ptr<const PatternRuns> ArrangeRuns(const Schedule& schedule, PatternIndex pattern,
                                               Date date, PatternReports reports,
                                               const Closures& closures) {
  const Time day_start = ServiceDayStart(date, schedule.zone());
  auto runs = std::make_shared<PatternRuns>();
  std::vector<Course> members;
  // A closed stop makes strays of all the runs, which are far quicker to scan together.
  std::map<std::vector<PatternCall>, std::vector<Course>> strays;
  for (const StartIndex start : schedule.patterns()[pattern].starts) {
    if (!schedule.Operates({start, date})) continue;
    std::optional<Course> course = CourseOf(schedule, {start, date}, reports, closures, day_start);
    if (!course) continue;
    std::vector<Course>& alike = course->own_calls ? strays[*course->own_calls] : members;
    alike.push_back(*std::move(course));
  }
  for (auto& [calls, alike] : strays) {
    std::ranges::move(FormConvoys(std::move(alike), {}), std::back_inserter(runs->strays));
  }
  runs->convoys = FormConvoys(std::move(members), schedule.patterns()[pattern].calls);
  runs->reports = std::move(reports);
  return runs;
}

StrayVisits::StrayVisits(std::span<const Convoy* const> strays) {
  auto& [boardings, alightings] = visits_;
  for (const Convoy* convoy : strays) {
    int position = 0;
    for (const PatternCall& call : convoy->calls()) {
      if (call.can_board) boardings.push_back({call.stop, position, convoy});
      if (call.can_alight) alightings.push_back({call.stop, position, convoy});
      ++position;
    }
  }
  for (std::vector<Visit>& visits : visits_) std::ranges::stable_sort(visits, {}, &Visit::stop);
}

std::span<const StrayVisits::Visit> StrayVisits::At(StopIndex stop, Direction direction) const {
  const auto found =
      std::ranges::equal_range(visits_[static_cast<size_t>(direction)], stop, {}, &Visit::stop);
  return {found.begin(), found.end()};
}

void ServiceDay::SetRuns(PatternIndex pattern, std::shared_ptr<const PatternRuns> runs) {
  for (const Convoy& convoy : runs->convoys) Widen(start, convoy, span);
  for (const Convoy& convoy : runs->strays) Widen(start, convoy, span);
  patterns[pattern] = std::move(runs);
}

void ServiceDay::SetAdded(std::shared_ptr<const AddedRuns> runs) {
  for (const auto& [index, entry] : runs->by_start) Widen(start, entry->convoy, span);
  added = std::move(runs);
}

void ServiceDay::IndexStrays() {
  const std::vector<const Convoy*> strays = Strays();
  stray_visits = strays.empty() ? nullptr : std::make_shared<StrayVisits>(strays);
}

std::vector<const Convoy*> ServiceDay::Strays() const {
  std::vector<const Convoy*> strays;
  for (const auto& runs : patterns) {
    for (const Convoy& convoy : runs->strays) strays.push_back(&convoy);
  }
  for (const auto& [index, entry] : added->by_start) strays.push_back(&entry->convoy);
  return strays;
}

std::optional<RunPlace> ServiceDay::Find(const Schedule& schedule, StartIndex scheduled) const {
  const PatternRuns& runs = *patterns[schedule.starts()[scheduled].pattern];
  for (const std::vector<Convoy>* convoys : {&runs.convoys, &runs.strays}) {
    for (const Convoy& convoy : *convoys) {
      if (const std::optional<int> run = convoy.Find(scheduled)) {
        return RunPlace{this, &convoy, *run};
      }
    }
  }
  return std::nullopt;
}

ServiceDay ScheduledDay(const Schedule& schedule, Date date) {
  const Time start = ServiceDayStart(date, schedule.zone());
  ServiceDay day{.date = date, .start = start, .span = {start, start}};
  day.patterns.Assign(schedule.patterns().size(), nullptr);
  for (const PatternIndex pattern : schedule.patterns().indices()) {
    day.SetRuns(pattern, ArrangeRuns(schedule, pattern, date, {}, *day.closures));
  }
  return day;
}

std::vector<RunPlace> SeatedRuns(const Schedule& schedule, const ServiceDays& days,
                                 const RunPlace& place, Direction direction) {
  std::vector<RunPlace> runs;
  const Convoy& convoy = *place.convoy;
  for (const Continuation& link : schedule.Continuations(convoy.start(place.run), direction)) {
    const auto day = std::ranges::find(days, place.day->date + link.days, &ServiceDay::date);
    const std::optional<RunPlace> next =
        day == days.end() ? std::nullopt : (*day)->Find(schedule, link.start);
    if (!next) continue;
    const Time exit =
        place.day->start + convoy.ExitTimes(convoy.LastPosition(direction), direction)[place.run];
    const Time entry =
        next->day->start +
        next->convoy->EntryTimes(next->convoy->FirstPosition(direction), direction)[next->run];
    if (Sign(direction) * (entry - exit) >= 0) runs.push_back(*next);
  }
  return runs;
}

}  // namespace hubline
