#include "core/network/coverage.h"

#include <algorithm>
#include <map>

namespace hubline {
namespace {

bool HasLiveTimes(const PatternReports& reports, StartIndex start) {
  const Prediction* prediction = reports.PredictionOf(start);
  return reports.delays.contains(start) ||
         (prediction != nullptr && (!prediction->stated.empty() || prediction->replaces_calls));
}

// The first of them in the convoy, and the one after the last.
std::pair<int, int> MembersUnderWay(const ServiceDay& day, const Convoy& convoy, Time now) {
  const auto time = static_cast<Seconds>(now - day.start);
  return {CountBelow(convoy.Arrivals(convoy.LastPosition(Direction::kForward)), time),
          CountBelow(convoy.Departures(0), time + 1)};
}

void AddRunsUnderWay(const Schedule& schedule, const ServiceDay& day, const PatternRuns& runs,
                     Time now, std::vector<RunningRun>& running) {
  for (const std::vector<Convoy>* convoys : {&runs.convoys, &runs.strays}) {
    for (const Convoy& convoy : *convoys) {
      for (auto [member, end] = MembersUnderWay(day, convoy, now); member < end; ++member) {
        const StartIndex start = convoy.start(member);
        running.push_back(
            {{start, day.date}, schedule.TripOf(start).route, HasLiveTimes(runs.reports, start)});
      }
    }
  }
}

}  // namespace

std::vector<RunningRun> RunsUnderWay(const Timetable& timetable, Time now) {
  std::vector<RunningRun> running;
  for (const auto& day : timetable.DaysTouching({now, now})) {
    for (const auto& runs : day->patterns) {
      AddRunsUnderWay(timetable.schedule(), *day, *runs, now, running);
    }
    for (const auto& [start, added] : day->added->by_start) {
      const auto [first, end] = MembersUnderWay(*day, added->convoy, now);
      const Run run{start, day->date};
      if (first < end && !timetable.IsCancelled(run))
        running.push_back({run, added->run->route, true});
    }
  }
  return running;
}

Coverage MeasureCoverage(const Timetable& timetable, Time now) {
  Coverage coverage;
  std::map<RouteIndex, CoverageCount> by_route;
  for (const RunningRun& run : RunsUnderWay(timetable, now)) {
    for (CoverageCount* count : {&coverage.all, &by_route[run.route]}) {
      ++count->running;
      count->predicted += run.predicted ? 1 : 0;
    }
  }
  coverage.routes.assign(by_route.begin(), by_route.end());
  std::ranges::stable_sort(coverage.routes, {}, [](const auto& route) {
    return route.second.predicted - route.second.running;
  });
  return coverage;
}

}  // namespace hubline
