#include "core/walk/walk_finder.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace hubline {
namespace {

// kNoWay if the door is not listed. It has no branch to mispredict.
Decimeters LengthTo(const NearDoors& near, StopIndex door) {
  if (near.stops.empty()) return kNoWay;
  size_t first = 0;
  for (size_t count = near.stops.size(); count > 1; count -= count / 2) {
    first += near.stops[first + count / 2].value() <= door.value() ? count / 2 : 0;
  }
  return near.stops[first] == door ? near.lengths[first] : kNoWay;
}

}  // namespace

template <typename Far, typename Offer>
void WalkFinder::ForEachWay(const WalkEnd& near, const Far& far, double most_meters,
                            const Offer& offer) {
  // The times of pathways are for the usual speed, and a quick walker cannot hurry a lift.
  const double slowness = std::max(1.0, kWalkMetersPerSecond / walking_.meters_per_second);
  const auto for_each_door = [&](StopIndex platform, Direction direction, const auto& visit) {
    for (const Door& door : doors_.Of(platform, direction)) {
      const std::optional<Seconds> inside =
          walking_.step_free ? door.step_free_inside : door.inside;
      if (inside) visit(door.stop, *inside);
    }
  };
  const auto from_point = [&](const Coordinates& point, Seconds near_inside) {
    Start& start = StartAt(point);
    const auto to_spot = [&](const Spot& end, std::optional<StopIndex> door, Seconds far_inside) {
      const std::optional<Length> length = Measure(start, end, door, most_meters);
      if (!length) return;
      const double seconds =
          length->meters / walking_.meters_per_second + slowness * (near_inside + far_inside);
      offer(static_cast<Seconds>(std::ceil(seconds)), *length, start.spot, end);
    };
    if constexpr (std::is_same_v<Far, Spot>) {
      to_spot(far, std::nullopt, 0);
    } else if (far.stop) {
      for_each_door(*far.stop, Opposite(direction_), [&](StopIndex door, Seconds inside) {
        to_spot(doors_.SpotOf(door), door, inside);
      });
    } else if (far.point) {
      to_spot(doors_.SpotAt(*far.point, walking_.step_free), std::nullopt, 0);
    }
  };
  if (near.stop) {
    for_each_door(*near.stop, direction_, [&](StopIndex door, Seconds inside) {
      from_point(doors_.SpotOf(door).point, inside);
    });
  } else if (near.point) {
    from_point(*near.point, 0);
  }
}

std::optional<FoundWalk> WalkFinder::Find(const WalkEnd& near, const WalkEnd& far,
                                          double most_meters) {
  std::optional<FoundWalk> best;
  ForEachWay(near, far, most_meters,
             [&](Seconds time, Length length, const Spot& start, const Spot& end) {
               if (!best || time < best->time)
                 best = {time, length.meters, length.on_streets, start, end};
             });
  if (best && direction_ == Direction::kBackward) std::swap(best->from, best->to);
  return best;
}

std::optional<Seconds> WalkFinder::TimeTo(const WalkEnd& near, StopIndex platform,
                                          double most_meters) {
  std::optional<Seconds> best;
  ForEachWay(near, WalkEnd{platform}, most_meters, [&](Seconds time, const auto&... /*way*/) {
    best = std::min(time, best.value_or(time));
  });
  return best;
}

std::optional<Seconds> WalkFinder::TimeTo(const WalkEnd& near, const Spot& far,
                                          double most_meters) {
  std::optional<Seconds> best;
  ForEachWay(near, far, most_meters, [&](Seconds time, const auto&... /*way*/) {
    best = std::min(time, best.value_or(time));
  });
  return best;
}

WalkFinder::Start& WalkFinder::StartAt(const Coordinates& point) {
  for (Start& start : starts_) {
    if (start.spot.point.latitude == point.latitude &&
        start.spot.point.longitude == point.longitude)
      return start;
  }
  starts_.push_back({doors_.SpotAt(point, walking_.step_free)});
  Start& start = starts_.back();
  if (!uses_table_ || !start.spot.on_foot) return start;
  const auto exits = doors_.graph()->ExitsOf(*start.spot.on_foot, /*step_free=*/false);
  for (size_t i = 0; i < exits.size(); ++i) {
    if (!exits[i]) continue;
    start.near_doors[i] = doors_.Near(exits[i]->junction);
    start.to_junction[i] = exits[i]->length;
  }
  return start;
}

std::optional<WalkFinder::Length> WalkFinder::Measure(Start& start, const Spot& end,
                                                      std::optional<StopIndex> door,
                                                      double most_meters) {
  const Spot& spot = start.spot;
  if (!spot.on_foot || !end.on_foot) return Length{DistanceMeters(spot.point, end.point) * detour_};

  std::optional<Length> best;
  const std::optional<StreetJoin>& last = walking_.step_free ? end.step_free : end.on_foot;
  if (last && (spot.step_free || !walking_.step_free)) {
    const Decimeters length = AlongStreets(
        start, *last, door,
        static_cast<Decimeters>(std::min<double>(most_meters * kDecimetersPerMeter, kNoWay - 1)));
    if (length != kNoWay) best = {length / kDecimetersPerMeter, true};
  }
  // Two points in one field or forecourt need not go to the street and back.
  const double to_street =
      std::min(spot.on_foot->offset, end.on_foot->offset) / kDecimetersPerMeter;
  if (std::abs(spot.point.latitude - end.point.latitude) * kMetersPerDegree > to_street)
    return best;
  const double straight = DistanceMeters(spot.point, end.point);
  if (straight <= to_street && (!best || straight * detour_ < best->meters))
    best = {straight * detour_};
  return best;
}

Decimeters WalkFinder::AlongStreets(Start& start, const StreetJoin& end,
                                    std::optional<StopIndex> door, Decimeters most) {
  const StreetJoin& join = (walking_.step_free ? start.spot.step_free : start.spot.on_foot).value();
  if (uses_table_ && door) {
    const Decimeters length = std::min(
        {AlongOneEdge(join, end), start.to_junction[0] + LengthTo(start.near_doors[0], *door),
         start.to_junction[1] + LengthTo(start.near_doors[1], *door)});
    if (length <= Doors::kTableReach || most <= Doors::kTableReach)
      return length <= most ? length : kNoWay;
  }
  if (start.search == nullptr)
    start.search = std::make_unique<StreetSearch>(*doors_.graph(), join, walking_.step_free);
  return start.search->To(end, most);
}

}  // namespace hubline
