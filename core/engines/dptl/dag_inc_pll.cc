#include "core/engines/dptl/dag_inc_pll.h"

#include <utility>
#include <vector>

#include "core/engines/dptl/pairs_at_stake.h"
#include "core/engines/dptl/pruned_search.h"

namespace hubline {
namespace {

// A new entry's path leaves the old graph at some first new arc, where the hub already stands in a
// label; or else the hub is new itself.
void AddEntries(const Dag& dag, const DagEdits& edits, EventLabels& labels, LabelDiff& gained) {
  std::vector<Seed> seeds;
  for (const VertexIndex vertex : edits.added_vertices) {
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      seeds.push_back({labels.rank(vertex), direction, vertex, 0});
    }
  }
  for (const ArcEdit& arc : edits.added_arcs) AddSeedsAcross(arc, labels, seeds);
  PrunedSearch(dag, labels, &gained).RunAll(std::move(seeds));
}

// An old entry is covered by a higher hub only if one of the two entries for that hub is new.
void RemoveCoveredEntries(const Dag& dag, const DagEdits& edits, const LabelDiff& gained,
                          Direction side, EventLabels& labels) {
  PairsAtStake pairs(dag, labels, gained, side);
  for (const ArcEdit& arc : edits.removed_arcs) pairs.Include(arc.To(Opposite(side)));
  EventLabel covered;
  while (const std::optional<VertexIndex> vertex = pairs.Next()) {
    const bool has_gained = !gained[side].Of(*vertex).empty();
    covered.clear();
    for (const EventEntry entry :
         has_gained ? labels.Of(side, *vertex) : pairs.ChangedHubs(*vertex)) {
      if (pairs.IsCoveredByDiff(entry.hub(), entry.distance())) covered.push_back(entry);
    }
    if (!covered.empty()) RemoveEntries(covered, labels.Edit(side, *vertex));
  }
}

}  // namespace

void DagIncPll(const Dag& dag, const DagEdits& edits, EventLabels& labels) {
  if (edits.added_vertices.empty() && edits.added_arcs.empty()) return;
  labels.Grow(dag.size());
  LabelDiff gained(dag.size());
  AddEntries(dag, edits, labels, gained);
  RemoveCoveredEntries(dag, edits, gained, kOutLabels, labels);
  RemoveCoveredEntries(dag, edits, gained, kInLabels, labels);
}

}  // namespace hubline
