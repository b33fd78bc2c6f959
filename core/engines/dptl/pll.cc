#include "core/engines/dptl/pll.h"

#include <utility>

#include "core/engines/dptl/pruned_search.h"

namespace hubline {

EventLabels Pll(const Dag& dag, std::vector<VertexIndex> by_rank, const BuildLimit& limit) {
  EventLabels labels(std::move(by_rank));
  PrunedSearch search(dag, labels);
  for (HubRank hub = 0; hub < labels.size(); ++hub) {
    if (limit.Reached(labels, hub)) return labels;
    if (!dag.Has(labels.vertex(hub))) continue;
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      search.Run({{Seed{hub, direction, labels.vertex(hub), 0}}});
    }
  }
  labels.FinishBuilding();
  return labels;
}

}  // namespace hubline
