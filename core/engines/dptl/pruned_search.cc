#include "core/engines/dptl/pruned_search.h"

#include <algorithm>

namespace hubline {

void AddSeedsAcross(const ArcEdit& arc, const EventLabels& labels, std::vector<Seed>& seeds) {
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    for (const EventEntry entry : labels.Of(Opposite(direction), arc.From(direction))) {
      seeds.push_back({entry.hub(), direction, arc.To(direction), entry.distance() + arc.weight});
    }
  }
}

PrunedSearch::PrunedSearch(const Dag& dag, EventLabels& labels, LabelDiff* gained)
    : dag_(dag),
      labels_(labels),
      gained_(gained),
      hub_label_(labels.size()),
      distances_(dag.size(), SpreadLabel::kAbsent),
      by_distance_(kLongestDistance + 1) {}

void PrunedSearch::Reach(HubRank hub, VertexIndex vertex, int distance) {
  if (distance >= distances_[vertex] || labels_.rank(vertex) < hub) return;
  distances_[vertex] = static_cast<uint8_t>(distance);
  by_distance_[distance].push_back(vertex);
  furthest_ = std::max(furthest_, distance);
}

void PrunedSearch::Run(std::span<const Seed> seeds) {
  const HubRank hub = seeds.front().hub;
  const Direction direction = seeds.front().direction;
  const Direction side = Opposite(direction);  // Of the labels that gain the hub.
  const EventLabel& hub_label = labels_.Of(direction, labels_.vertex(hub));
  hub_label_.Add(hub_label);
  hub_label_.Add(EventEntry(hub, 0));
  furthest_ = 0;
  for (const Seed& seed : seeds) Reach(hub, seed.vertex, seed.distance);

  for (int distance = 0; distance <= furthest_; ++distance) {
    // Arcs of weight 0 add to the list while it is read.
    for (size_t i = 0; i < by_distance_[distance].size(); ++i) {
      const VertexIndex vertex = by_distance_[distance][i];
      labels_.Prefetch(side, by_distance_[distance], i);
      if (distances_[vertex] < distance) continue;
      if (hub_label_.Covers(labels_.Of(side, vertex), distance)) continue;
      labels_.Set(side, vertex, {hub, distance});
      if (gained_ != nullptr) (*gained_)[side].Add(vertex, {hub, distance});
      for (const Arc arc : dag_.Arcs(vertex, direction)) {
        Reach(hub, arc.other_end(), distance + arc.weight());
      }
    }
  }

  for (std::vector<VertexIndex>& vertices : std::span(by_distance_).first(furthest_ + 1)) {
    for (const VertexIndex vertex : vertices) distances_[vertex] = SpreadLabel::kAbsent;
    vertices.clear();
  }
  hub_label_.Remove(hub_label);
  hub_label_.Remove({{EventEntry(hub, 0)}});
}

void PrunedSearch::RunAll(std::vector<Seed> seeds) {
  std::ranges::sort(seeds);
  for (auto first = seeds.begin(); first != seeds.end();) {
    const auto last = std::find_if(first, seeds.end(), [&](const Seed& seed) {
      return seed.hub != first->hub || seed.direction != first->direction;
    });
    Run({first, last});
    first = last;
  }
}

}  // namespace hubline
