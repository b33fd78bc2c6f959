#include "core/engines/dptl/butterfly.h"

#include <limits>
#include <utility>

namespace hubline {

EventLabels Butterfly(const Dag& dag, std::vector<VertexIndex> by_rank, const BuildLimit& limit) {
  EventLabels labels(std::move(by_rank));
  SpreadLabel hub_label(labels.size());
  std::vector<VertexIndex> queue;

  // The last search that visited each vertex. kTakenOut makes all later searches skip it.
  constexpr uint32_t kTakenOut = std::numeric_limits<uint32_t>::max();
  IndexedVector<VertexIndex, uint32_t> met_by(dag.size(), 0);
  uint32_t search = 0;

  const auto spread = [&](HubRank hub, Direction direction) {
    const VertexIndex source = labels.vertex(hub);
    const Direction side = Opposite(direction);
    hub_label.Add(labels.Of(direction, source));
    ++search;
    queue.assign(1, source);
    for (size_t i = 0; i < queue.size(); ++i) {
      const VertexIndex vertex = queue[i];
      labels.Prefetch(side, queue, i);
      if (hub_label.Covers(labels.Of(side, vertex), 0)) continue;
      labels.Edit(side, vertex).emplace_back(hub, 0);
      for (const Arc arc : dag.Arcs(vertex, direction)) {
        if (met_by[arc.other_end()] >= search) continue;
        met_by[arc.other_end()] = search;
        queue.push_back(arc.other_end());
      }
    }
    hub_label.Remove(labels.Of(direction, source));
  };

  for (HubRank hub = 0; hub < labels.size(); ++hub) {
    if (limit.Reached(labels, hub)) return labels;
    if (!dag.Has(labels.vertex(hub))) continue;
    spread(hub, Direction::kForward);
    spread(hub, Direction::kBackward);
    met_by[labels.vertex(hub)] = kTakenOut;
  }
  labels.FinishBuilding();
  return labels;
}

}  // namespace hubline
