#include "tests/oracle/places.h"

#include <utility>
#include <variant>

namespace hubline::oracle {
namespace {

void KeepLesser(std::optional<Seconds>& least, Seconds time) {
  if (!least || time < *least) least = time;
}

// Between a point and another end within a radius of it.
std::optional<Seconds> WalkWithin(const Model& model, const Coordinates& point,
                                  const GroundEnd& other, bool from_point, double radius,
                                  const Walking& walking) {
  const auto* platform = std::get_if<StopIndex>(&other);
  if (platform != nullptr && model.feed().stops[*platform].kind != StopKind::kPlatform)
    return std::nullopt;
  const std::optional<Coordinates> there = platform != nullptr
                                               ? model.feed().stops[*platform].coordinates
                                               : std::get<Coordinates>(other);
  if (!there || MetersBetween(point, *there) > radius) return std::nullopt;
  return model.ground().Walk(model.feed(), from_point ? point : other, from_point ? other : point,
                             LongestWay(radius), walking.meters_per_second);
}

std::optional<Seconds> WalkOfPoint(const Model& model, const Coordinates& point, StopIndex platform,
                                   bool is_origin, const Walking& walking) {
  const auto within = [&](StopIndex stop, double radius) {
    return WalkWithin(model, point, stop, is_origin, radius, walking);
  };
  const auto is_served = [&](StopIndex stop) {
    return model.IsServed(stop, is_origin) &&
           !(walking.step_free && WheelchairAt(model.feed(), stop) == Provision::kNo);
  };
  const std::optional<Seconds> usual = within(platform, walking.radius_meters);
  if (usual || !walking.radius_meters.is_automatic() || !is_served(platform)) return usual;
  const std::optional<Seconds> wide = within(platform, 5000);
  if (!wide) return std::nullopt;
  int nearer = 0;
  for (const StopIndex other : model.feed().stops.indices()) {
    if (!is_served(other)) continue;
    if (within(other, walking.radius_meters)) return std::nullopt;
    const std::optional<Seconds> time = within(other, 5000);
    if (time && std::pair(*time, other) < std::pair(*wide, platform)) ++nearer;
  }
  return nearer < 5 ? wide : std::nullopt;
}

// Between a place and a platform, with no footpath.
std::optional<Seconds> OwnWalk(const Model& model, const Place& place, StopIndex platform,
                               bool is_origin, const Walking& walking) {
  const Feed& feed = model.feed();
  if (const auto* stop = std::get_if<StopIndex>(&place)) {
    return StandsFor(feed, *stop, platform) ? std::optional(0) : std::nullopt;
  }
  if (const auto* point = std::get_if<Coordinates>(&place))
    return WalkOfPoint(model, *point, platform, is_origin, walking);
  std::optional<Seconds> least;
  for (const ListedStop& listed : std::get<StopList>(place)) {
    if (StandsFor(feed, listed.stop, platform)) KeepLesser(least, listed.time);
  }
  return least;
}

}  // namespace

std::optional<Seconds> FirstWalk(const Model& model, const Question& question, StopIndex platform) {
  const auto* stop = std::get_if<StopIndex>(&question.origin);
  return stop != nullptr ? model.ShortestWalk(*stop, platform)
                         : OwnWalk(model, question.origin, platform, true,
                                   WalkingOf(question.walking, question.restrictions));
}

std::optional<Seconds> LastWalk(const Model& model, const Question& question, StopIndex platform) {
  const auto* stop = std::get_if<StopIndex>(&question.destination);
  return stop != nullptr ? model.ShortestWalk(platform, *stop)
                         : OwnWalk(model, question.destination, platform, false,
                                   WalkingOf(question.walking, question.restrictions));
}

std::optional<Seconds> WalkAllTheWay(const Model& model, const Question& question) {
  const Place& from = question.origin;
  const Place& to = question.destination;
  const Walking walking = WalkingOf(question.walking, question.restrictions);
  const bool is_usual = walking.radius_meters.is_automatic();
  if (std::holds_alternative<StopIndex>(from) && std::holds_alternative<StopIndex>(to)) {
    return model.ShortestWalk(std::get<StopIndex>(from), std::get<StopIndex>(to));
  }
  if (std::holds_alternative<Coordinates>(from) && std::holds_alternative<Coordinates>(to)) {
    return WalkWithin(model, std::get<Coordinates>(from), std::get<Coordinates>(to), true,
                      is_usual ? 2500 : 2 * walking.radius_meters, walking);
  }
  std::optional<Seconds> least;
  for (const StopIndex platform : model.feed().stops.indices()) {
    const std::optional<Seconds> there = OwnWalk(model, from, platform, true, walking);
    const std::optional<Seconds> onward = OwnWalk(model, to, platform, false, walking);
    if (there && onward) KeepLesser(least, *there + *onward);
    for (const auto& [near, far] : {std::pair(&from, &to), std::pair(&to, &from)}) {
      const auto* point = std::get_if<Coordinates>(near);
      const auto* stop = std::get_if<StopIndex>(far);
      if (!is_usual || point == nullptr || stop == nullptr ||
          !StandsFor(model.feed(), *stop, platform))
        continue;
      if (const auto alone = WalkWithin(model, *point, platform, near == &from, 2500, walking))
        KeepLesser(least, *alone);
    }
  }
  return least;
}

bool EndsSharePlatform(const Model& model, const Question& question) {
  const auto* from = std::get_if<StopIndex>(&question.origin);
  const auto* to = std::get_if<StopIndex>(&question.destination);
  return from != nullptr && to != nullptr && model.SharePlatform(*from, *to);
}

}  // namespace hubline::oracle
