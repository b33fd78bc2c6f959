#include "core/journey/journey.h"

namespace hubline {

void AddWalks(const Schedule& schedule, const Place& origin, const Place& destination,
              const Walking& walking, Journey& journey) {
  const auto end_at = [&](std::optional<StopIndex> stop, const Place& place) -> WalkEnd {
    if (stop) return {stop, schedule.feed().stops[*stop].coordinates};
    const auto* const point = std::get_if<Coordinates>(&place);
    return {.point = point != nullptr ? std::optional(*point) : std::nullopt};
  };
  const auto add = [&](size_t rides_before, std::optional<StopIndex> from,
                       std::optional<StopIndex> to, Interval times) {
    Walk walk{rides_before, end_at(from, origin), end_at(to, destination), times.first, times.last};
    walk.course = schedule.walks().CourseOf(walk.from, walk.to, walking);
    walk.step_free = walking.step_free;
    journey.walks.push_back(walk);
  };

  journey.walks.reserve(journey.rides.size() + 1);
  std::optional<StopIndex> here = journey.origin;
  Time now = journey.departure;
  for (size_t i = 0; i < journey.rides.size(); ++i) {
    const Ride& ride = journey.rides[i];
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
