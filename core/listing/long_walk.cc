#include "core/listing/long_walk.h"

#include "core/feed/geometry.h"

namespace hubline {
namespace {

constexpr double kReachOfAStation = 300;  // Its platforms may be this much nearer.

std::optional<Coordinates> PointOfPlace(const Feed& feed, const Place& place) {
  if (const auto* stop = std::get_if<StopIndex>(&place)) return feed.stops[*stop].coordinates;
  const auto* const point = std::get_if<Coordinates>(&place);
  return point != nullptr ? std::optional(*point) : std::nullopt;
}

}  // namespace

std::optional<Seconds> LeastLongWalk(const Schedule& schedule, const Question& question) {
  const std::optional<Coordinates> from = PointOfPlace(schedule.feed(), question.origin);
  const std::optional<Coordinates> to = PointOfPlace(schedule.feed(), question.destination);
  if (!from || !to || !question.walking.radius_meters.is_automatic() ||
      !question.restrictions.via.empty()) {
    return std::nullopt;
  }
  const double meters = DistanceMeters(*from, *to) - kReachOfAStation;
  if (meters > kLongestWalkMeters) return std::nullopt;
  return static_cast<Seconds>(meters / question.walking.meters_per_second);
}

std::optional<Journey> FindLongWalk(const Schedule& schedule, const Question& question) {
  const std::optional<DirectWalk> walk = schedule.walks().LongWalk(
      question.origin, question.destination, question.WalkingAt(Direction::kForward));
  if (!walk || walk->time > question.limits.max_duration.at_most()) return std::nullopt;
  const Time departure =
      question.time - (DirectionOf(question.kind) == Direction::kForward ? 0 : walk->time);
  return Journey{walk->origin, walk->destination, departure, departure + walk->time};
}

}  // namespace hubline
