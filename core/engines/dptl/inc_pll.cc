#include "core/engines/dptl/inc_pll.h"

#include <utility>
#include <vector>

#include "core/engines/dptl/dag_dec_pll.h"
#include "core/engines/dptl/pruned_search.h"

namespace hubline {

void IncPll(const Dag& dag, const DagEdits& edits, EventLabels& labels) {
  labels.Grow(dag.size());
  for (const VertexIndex vertex : edits.added_vertices) {
    for (const Direction side : {kOutLabels, kInLabels}) {
      labels.Set(side, vertex, {labels.rank(vertex), 0});
    }
  }

  // Resume, across each new arc, the search of every hub that reaches one of its ends.
  PrunedSearch search(dag, labels);
  for (const ArcEdit& arc : edits.added_arcs) {
    std::vector<Seed> seeds;
    AddSeedsAcross(arc, labels, seeds);
    search.RunAll(std::move(seeds));
  }

  // An outdated entry may have come over an arc that a new path replaced. Later removals find
  // entries by following arcs, so it has to go now.
  DagDecPll(dag, {.removed_arcs = edits.removed_arcs}, labels);
}

}  // namespace hubline
