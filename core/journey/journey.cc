#include "core/journey/journey.h"

#include "core/journey/question.h"

namespace hubline {

void AddWalks(const Schedule& schedule, const Question& question, Journey& journey) {
  const Walking walking = question.WalkingAt(Direction::kForward);
  const auto end_at = [&](std::optional<StopIndex> stop, const Place& place) -> WalkEnd {
    if (stop) return {stop, schedule.feed().stops[*stop].coordinates};
    const auto* const point = std::get_if<Coordinates>(&place);
    return {.point = point != nullptr ? std::optional(*point) : std::nullopt};
  };
  const auto add = [&](size_t rides_before, std::optional<StopIndex> from,
                       std::optional<StopIndex> to, Interval times) {
    Walk walk{rides_before, end_at(from, question.origin), end_at(to, question.destination),
              times.first, times.last};
    const bool is_last = rides_before > 0 && rides_before == journey.rides.size();
    walk.course = schedule.walks().CourseOf(
        walk.from, walk.to, is_last ? question.WalkingAt(Direction::kBackward) : walking);
    walk.step_free = walking.step_free;
    journey.walks.push_back(walk);
  };

  journey.walks.reserve(journey.rides.size() + 1);
  std::optional<StopIndex> here = journey.origin;
  Time now = journey.departure;
  for (size_t i = 0; i < journey.rides.size(); ++i) {
    Ride& ride = journey.rides[i];
    if (i > 0 && !ride.stays_seated) {
      const StopIndex from = journey.rides[i - 1].to;
      ride.spare = static_cast<Seconds>(ride.departure - now) -
                   schedule.walks().changes(walking.step_free).Between(from, ride.from).value();
      ride.timed_transfer = schedule.walks().IsTimedTransfer(from, ride.from);
    }
    const StopIndex platform = schedule.routing_stops().PlatformOf(ride.from);
    if (platform != here && !ride.stays_seated) {
      Time length = ride.departure - now;
      if (i > 0)
        length = schedule.walks()
                     .WalkInChange(journey.rides[i - 1].to, ride.from, length, walking.step_free)
                     .value();
      add(i, here, platform, {now, now + length});
    }
    here = schedule.routing_stops().PlatformOf(ride.to);
    now = ride.arrival;
  }
  if (journey.rides.empty() || here != journey.destination) {
    add(journey.rides.size(), here, journey.destination, {now, journey.arrival});
  }
}

}  // namespace hubline
