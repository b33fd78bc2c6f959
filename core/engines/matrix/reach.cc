#include "core/engines/matrix/reach.h"

#include <algorithm>
#include <utility>

#include "core/engines/matrix/matrix_question.h"
#include "core/engines/raptor/raptor.h"
#include "core/journey/checks.h"

namespace hubline {

absl::Status CheckReachQuestion(const Schedule& schedule, const ReachQuestion& question) {
  absl::Status status = CheckPlace(schedule, "origin", question.origin);
  status.Update(CheckInstant("time", question.time));
  status.Update(CheckLength("max_travel_time", question.max_travel_time, 1, kLongestTravelTime));
  status.Update(CheckRules(schedule, question.limits, question.walking, question.restrictions));
  return status;
}

std::vector<ReachedStop> ReachableStops(const Timetable& timetable, const ReachQuestion& question,
                                        const Interrupt& interrupt) {
  const Schedule& schedule = timetable.schedule();
  const RoutingStops& stops = schedule.routing_stops();
  const Walking walking = WalkingOf(question.walking, question.restrictions);
  const Accesses sources =
      schedule.walks().AccessesOf(question.origin, Direction::kForward, walking);
  const auto filter = MakeFilter(schedule, question.restrictions);
  const ServiceDays days =
      timetable.DaysTouching({question.time, question.time + question.max_travel_time});
  Raptor raptor(schedule, question.time, filter.get());
  raptor.Run(days, {.sources = sources,
                    .max_rides = question.limits.max_rides(),
                    .finish_by = question.max_travel_time,
                    .interrupt = &interrupt});

  using TimeAndRides = std::pair<Seconds, int>;
  IndexedVector<StopIndex, TimeAndRides> best(schedule.feed().stops.size(), {Raptor::kNever, 0});
  const auto offer = [&](StopIndex platform, TimeAndRides way) {
    best[platform] = std::min(best[platform], way);
  };
  if (question.restrictions.via.empty()) {
    for (const Access& access : sources) offer(stops.PlatformOf(access.stop), {access.walk, 0});
    const auto* const point = std::get_if<Coordinates>(&question.origin);
    if (point != nullptr && walking.radius_meters.is_automatic()) {
      WalkFinder finder = schedule.walks().Finder(walking);
      for (const Access& alone :
           schedule.walks().AccessesAround(*point, kUsualWalkAloneMeters, finder))
        offer(alone.stop, {alone.walk, 0});
    }
  }
  for (const StopIndex stop : stops.indices()) {
    const Seconds exit = raptor.ExitAt(stop);
    if (exit == Raptor::kNever) continue;
    const StopIndex platform = stops.PlatformOf(stop);
    offer(platform, {exit, raptor.RidesTo(stop)});
    for (const Link& footpath :
         schedule.walks().footpaths(walking.step_free).At(platform, Direction::kForward)) {
      offer(footpath.stop, {exit + footpath.time, raptor.RidesTo(stop)});
    }
  }

  std::vector<ReachedStop> reached;
  for (const StopIndex platform : best.indices()) {
    const auto [time, rides] = best[platform];
    if (time > question.max_travel_time) continue;
    reached.push_back({platform, question.time + time, rides});
  }
  std::ranges::stable_sort(reached, {}, &ReachedStop::arrival);
  return reached;
}

}  // namespace hubline
