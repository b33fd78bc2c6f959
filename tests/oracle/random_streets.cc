#include "tests/oracle/random_streets.h"

#include <memory>
#include <string>
#include <vector>

#include "core/feed/geometry.h"
#include "tests/oracle/dice.h"

namespace hubline::oracle {
namespace {

Coordinates Around(Coordinates centre, int millionths, Dice& dice) {
  centre.latitude += dice.Between(-millionths, millionths) / 1e6;
  centre.longitude += dice.Between(-millionths, millionths) / 1e6;
  return centre;
}

Passage RandomPassage(int percent, Dice& dice) {
  return dice.Percent(percent) ? dice.OneOf({Passage::kOnFoot, Passage::kOnFoot, Passage::kClosed})
                               : Passage::kStepFree;
}

Streets RandomStreets(const Feed& feed, Dice& dice) {
  Streets streets;
  for (const Stop& stop : feed.stops) {
    for (int count = dice.Between(0, 3); count > 0 && stop.coordinates && streets.nodes.size() < 60;
         --count) {
      StreetNode node = NodeAt(Around(*stop.coordinates, 2500, dice));
      node.passage = RandomPassage(12, dice);
      streets.nodes.Add(node);
    }
  }
  for (const StreetNodeIndex start : streets.nodes.indices()) {
    std::vector<StreetNodeIndex> through = {start};
    const double longest = dice.OneOf({400, 400, 1000, 4000});
    const size_t length = dice.Between(2, 4);
    for (int tries = 0; tries < 30 && through.size() < length; ++tries) {
      const StreetNodeIndex next(dice.Below(streets.nodes.size()));
      if (next != through.back() &&
          DistanceMeters(PointOf(streets.nodes[next]), PointOf(streets.nodes[through.back()])) <
              longest)
        through.push_back(next);
    }
    const Passage passage = dice.Percent(20) ? Passage::kOnFoot : Passage::kStepFree;
    if (through.size() > 1)
      streets.Add({.passage = passage, .joinable = dice.Percent(90)}, through);
  }
  return streets;
}

void AddStairs(StationWalk& walk, Dice& dice) {
  walk.step_free_time = walk.time + dice.OneOf({0, 0, 45, 400});
  if (dice.Percent(25)) walk.step_free_time.reset();
}

void AddEntrances(Feed& feed, StopIndex station, Dice& dice) {
  for (int count = dice.Between(0, 2); count > 0; --count) {
    const Coordinates point = Around(feed.stops[station].coordinates.value(), 1500, dice);
    const StopIndex entrance = feed.stops.Add(
        {.id = "entrance" + std::to_string(feed.stops.size()),
         .coordinates = point,
         .kind = StopKind::kOther,
         .parent = station,
         .wheelchair = dice.OneOf({Provision::kUnknown, Provision::kYes, Provision::kNo}),
         .is_entrance = true});
    for (const StopIndex platform : feed.stops.indices()) {
      if (feed.stops[platform].kind != StopKind::kPlatform ||
          feed.stops[platform].parent != station)
        continue;
      for (const auto& [from, to] :
           {std::pair(entrance, platform), std::pair(platform, entrance)}) {
        if (dice.Percent(80))
          AddStairs(
              feed.entrance_walks.emplace_back(StationWalk{from, to, dice.OneOf({10, 90, 420})}),
              dice);
      }
    }
  }
}

}  // namespace

void AddRandomStreets(RandomNetwork& network, std::mt19937_64& random) {
  Dice dice(random);
  Feed& feed = network.feed;
  if (dice.Percent(85)) feed.streets = std::make_shared<const Streets>(RandomStreets(feed, dice));
  for (StationWalk& walk : feed.station_walks) AddStairs(walk, dice);
  for (const StopIndex stop : feed.stops.indices()) {
    if (feed.stops[stop].kind == StopKind::kStation && feed.stops[stop].coordinates)
      AddEntrances(feed, stop, dice);
  }
  network.options.detour = dice.OneOf({1.0, 1.3});
  network.options.link_radius_meters = dice.OneOf({0.0, 1000.0, 1000.0, 3000.0});
}

}  // namespace hubline::oracle
