#include "core/engines/matrix/late_times.h"

#include <algorithm>
#include <utility>

namespace hubline {

LateTimes::LateTimes(const Timetable& timetable, std::span<const Accesses> destinations, Time time,
                     const Limits& limits, const RideFilter* filter)
    : schedule_(timetable.schedule()),
      destinations_(destinations),
      time_(time),
      limits_(limits),
      reach_(limits.search_horizon - 1 + limits.max_duration),
      days_(timetable.DaysTouching({time, time + reach_})),
      raptor_(schedule_, time, filter) {
  for (const Accesses& accesses : destinations) {
    may_arrive_.push_back(HasRuns(accesses, Direction::kBackward));
  }
}

bool LateTimes::HasRuns(const Accesses& accesses, Direction direction) const {
  for (const auto& day : days_) {
    for (const Access& access : accesses) {
      if (day->stray_visits && !day->stray_visits->At(access.stop, direction).empty()) return true;
      for (const PatternVisit& visit : schedule_.Visits(access.stop, direction)) {
        if (!day->patterns[visit.pattern]->convoys.empty()) return true;
      }
    }
  }
  return false;
}

const Access& LateTimes::BestAccess(size_t destination) const {
  return *std::ranges::min_element(destinations_[destination], {}, [&](const Access& access) {
    return raptor_.ExitAt(access.stop) + access.walk;
  });
}

// RAPTOR ignores max_duration, so a run settles only the cells whose journey happens to keep to it.
// For any other cell, a journey that leaves over max_duration before that arrival is too long, so
// the next run starts at the earliest such cut-off.
void LateTimes::Lower(const Accesses& origin, std::vector<size_t> open, std::span<Seconds> times,
                      const Interrupt& interrupt) {
  Seconds start = 0;
  while (!open.empty() && start < limits_.search_horizon && !IsInterrupted(interrupt)) {
    raptor_.Run(days_, {.sources = origin,
                        .max_rides = limits_.max_rides(),
                        .start = start,
                        .finish_by = reach_,
                        .leave_by = limits_.search_horizon - 1});
    start = Raptor::kNever;
    for (const size_t destination : std::exchange(open, {})) {
      if (!MayArrive(destination)) continue;
      const Access& access = BestAccess(destination);
      const Seconds arrival = raptor_.ExitAt(access.stop) + access.walk;
      if (arrival > reach_) continue;
      const Seconds least_departure = arrival - limits_.max_duration;
      if (raptor_.TraceToStop(access.stop)->departure - time_ >= least_departure) {
        times[destination] = std::min(times[destination], arrival);
      } else {
        start = std::min(start, least_departure);
        open.push_back(destination);
      }
    }
  }
}

}  // namespace hubline
