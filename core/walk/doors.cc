#include "core/walk/doors.h"

#include <numeric>

namespace hubline {

Doors::Doors(const Feed& feed)
    : spots_(feed.stops.size()), leads_inside_(feed.stops.size(), false), is_plain_(leads_inside_) {
  if (feed.streets != nullptr) graph_.emplace(*feed.streets);
  for (auto& by_platform : doors_) by_platform.Assign(feed.stops.size(), {});
  for (const StationWalk& walk : feed.entrance_walks) AddEntrance(feed, walk);

  std::vector<StopIndex> on_map;
  for (const StopIndex index : feed.stops.indices()) {
    const Stop& stop = feed.stops[index];
    if (!stop.coordinates || (stop.kind != StopKind::kPlatform && !stop.is_entrance)) continue;
    spots_[index] = SpotAt(*stop.coordinates, /*step_free=*/true);
    if (spots_[index].on_foot) on_map.push_back(index);
    is_plain_[index] = stop.kind == StopKind::kPlatform && !spots_[index].on_foot &&
                       doors_[0][index].empty() && doors_[1][index].empty();
    for (auto& by_platform : doors_) {
      if (by_platform[index].empty()) by_platform[index].push_back({index});
    }
  }
  if (graph_) MakeTable(on_map);
}

void Doors::AddEntrance(const Feed& feed, const StationWalk& walk) {
  const bool leads_in = feed.stops[walk.from].is_entrance;
  const StopIndex entrance = leads_in ? walk.from : walk.to;
  if (!feed.stops[entrance].coordinates) return;
  leads_inside_[entrance] = true;
  const bool is_barred = WheelchairAt(feed, entrance) == Provision::kNo;
  const Direction direction = leads_in ? Direction::kBackward : Direction::kForward;
  doors_[static_cast<size_t>(direction)][leads_in ? walk.to : walk.from].push_back(
      {entrance, walk.time, is_barred ? std::nullopt : walk.step_free_time});
}

size_t Doors::CountBytes() const {
  return (graph_ ? graph_->CountBytes() : 0) + table_starts_.size() * sizeof(uint32_t) +
         table_stops_.size() * (sizeof(StopIndex) + sizeof(uint16_t));
}

Spot Doors::SpotAt(const Coordinates& point, bool step_free) const {
  Spot spot{point};
  if (graph_) spot.on_foot = graph_->Join(point);
  if (spot.on_foot && step_free) spot.step_free = graph_->JoinStepFree(point, *spot.on_foot);
  return spot;
}

NearDoors Doors::Near(JunctionIndex junction) const {
  const uint32_t first = table_starts_[junction.value()];
  const uint32_t count = table_starts_[junction.value() + 1] - first;
  return {{table_stops_.data() + first, count}, {table_lengths_.data() + first, count}};
}

// One search from each door, turned round into a list for each junction.
void Doors::MakeTable(const std::vector<StopIndex>& doors) {
  constexpr size_t kMostEntries = 60'000'000;
  std::vector<std::vector<JunctionWay>> by_door;
  by_door.reserve(doors.size());
  std::vector<uint32_t> ends(graph_->junction_count() + 1);
  size_t entries = 0;
  for (const StopIndex door : doors) {
    by_door.push_back(StreetSearch(*graph_, spots_[door].on_foot.value(), /*step_free=*/false)
                          .JunctionsWithin(kTableReach));
    for (const JunctionWay& way : by_door.back()) ++ends[way.junction.value()];
    entries += by_door.back().size();
    if (entries > kMostEntries) return;
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  table_stops_.resize(entries);
  table_lengths_.resize(entries);
  for (; !by_door.empty(); by_door.pop_back()) {
    for (const JunctionWay& way : by_door.back()) {
      const uint32_t entry = --ends[way.junction.value()];
      table_stops_[entry] = doors[by_door.size() - 1];
      table_lengths_[entry] = static_cast<uint16_t>(way.length);
    }
  }
  table_starts_ = std::move(ends);
}

}  // namespace hubline
