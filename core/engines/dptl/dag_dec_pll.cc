#include "core/engines/dptl/dag_dec_pll.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/engines/dptl/pairs_at_stake.h"
#include "core/engines/dptl/pruned_search.h"

namespace hubline {
namespace {

// The thesis's FORWARD for kOutLabels, and its BACKWARD for kInLabels. They mirror each other.
// "Before" a vertex means towards the hubs of that side.
class Phase {
 public:
  Phase(const Dag& dag, Direction side, EventLabels& labels, LabelDiff& lost)
      : dag_(dag),
        side_(side),
        away_(Opposite(side)),
        labels_(labels),
        lost_(lost),
        known_(labels.size()) {}

  // Removes the affected entries: those for which no path of their length is left. An entry can
  // lose its path only where an arc into its vertex went, or where a vertex before lost that hub.
  void RemoveAffectedEntries(const DagEdits& edits) {
    TopologicalQueue queue(dag_, away_);
    IndexedVector<VertexIndex, bool> lost_an_arc(dag_.size(), false);
    for (const ArcEdit& arc : edits.removed_arcs) {
      lost_an_arc[arc.To(away_)] = true;
      queue.Push(arc.To(away_));
    }
    while (const std::optional<VertexIndex> vertex = queue.Pop()) {
      for (const EventEntry entry :
           lost_an_arc[*vertex] ? labels_.Of(side_, *vertex) : Suspects(*vertex)) {
        if (!IsSupported(*vertex, entry)) lost_[side_].Add(*vertex, entry);
      }
      const std::span<const EventEntry> gone = lost_[side_].Of(*vertex);
      if (gone.empty()) continue;
      RemoveEntries(gone, labels_.Edit(side_, *vertex));
      queue.PushSuccessors(*vertex);
    }
  }

  // Looks through the superset of hubs, the thesis's C, of each vertex at stake: the hubs of the
  // vertices just before it. Where a lost entry was what covered one, its search has to resume.
  void FindUncoveredHubs(std::vector<Seed>& seeds) {
    PairsAtStake pairs(dag_, labels_, lost_, side_);
    while (const std::optional<VertexIndex> vertex = pairs.Next()) {
      const EventLabel& label = labels_.Of(side_, *vertex);
      const std::span<const EventEntry> own_lost = lost_[side_].Of(*vertex);
      FindCandidates(*vertex, pairs);
      std::erase_if(candidates_, [&](EventEntry entry) {
        return !pairs.IsCoveredByDiff(entry.hub(), entry.distance()) &&
               !DistanceOf(own_lost, entry.hub());
      });
      if (candidates_.empty()) continue;
      known_.Add(label);
      for (const EventEntry entry : candidates_) {
        if (!known_.Covers(labels_.Of(away_, labels_.vertex(entry.hub())), entry.distance())) {
          seeds.push_back({entry.hub(), away_, *vertex, entry.distance()});
        }
      }
      known_.Remove(label);
    }
  }

 private:
  // The hubs that the vertex could take over from those just before it. If its own label is as it
  // was, only hubs whose label changed matter.
  void FindCandidates(VertexIndex vertex, const PairsAtStake& pairs) {
    const bool has_lost = !lost_[side_].Of(vertex).empty();
    const auto hubs_of = [&](VertexIndex of) {
      return has_lost ? labels_.Of(side_, of) : pairs.ChangedHubs(of);
    };
    const HubRank rank = labels_.rank(vertex);
    candidates_.clear();
    known_.Add(hubs_of(vertex));
    for (const Arc arc : dag_.Arcs(vertex, side_)) {
      for (const EventEntry entry : hubs_of(arc.other_end())) {
        const int distance = entry.distance() + arc.weight();
        if (distance < known_.distance(entry.hub()) && entry.hub() < rank) {
          known_.Add(candidates_.emplace_back(entry.hub(), distance));
        }
      }
    }
    known_.Remove(hubs_of(vertex));
    known_.Remove(candidates_);
  }

  // The vertex's entries whose hub a vertex just before it has lost.
  const EventLabel& Suspects(VertexIndex vertex) {
    suspects_.clear();
    for (const Arc arc : dag_.Arcs(vertex, side_)) {
      for (const EventEntry gone : lost_[side_].Of(arc.other_end())) {
        const std::optional<int> distance = DistanceOf(labels_.Of(side_, vertex), gone.hub());
        if (distance >= gone.distance() + arc.weight())
          suspects_.emplace_back(gone.hub(), *distance);
      }
    }
    std::ranges::sort(suspects_);
    suspects_.erase(std::ranges::unique(suspects_).begin(), suspects_.end());
    return suspects_;
  }

  bool IsSupported(VertexIndex vertex, EventEntry entry) const {
    return entry.hub() == labels_.rank(vertex) ||
           std::ranges::any_of(dag_.Arcs(vertex, side_), [&](Arc arc) {
             const auto distance = DistanceOf(labels_.Of(side_, arc.other_end()), entry.hub());
             return distance && *distance + arc.weight() <= entry.distance();
           });
  }

  const Dag& dag_;
  const Direction side_;
  const Direction away_;
  EventLabels& labels_;
  LabelDiff& lost_;
  SpreadLabel known_;
  EventLabel suspects_;
  EventLabel candidates_;
};

}  // namespace

void DagDecPll(const Dag& dag, const DagEdits& edits, EventLabels& labels) {
  if (edits.removed_vertices.empty() && edits.removed_arcs.empty()) return;
  labels.Grow(dag.size());
  for (const VertexIndex vertex : edits.removed_vertices) {
    for (const Direction side : {kOutLabels, kInLabels}) labels.Edit(side, vertex) = EventLabel();
  }

  LabelDiff lost(dag.size());
  Phase forward(dag, kOutLabels, labels, lost);
  Phase backward(dag, kInLabels, labels, lost);
  forward.RemoveAffectedEntries(edits);
  backward.RemoveAffectedEntries(edits);

  // The remaining entries are all correct, so pruning by them is safe. A seed may still be covered
  // by another new entry, which running the searches in rank order resolves.
  std::vector<Seed> seeds;
  forward.FindUncoveredHubs(seeds);
  backward.FindUncoveredHubs(seeds);
  PrunedSearch(dag, labels).RunAll(std::move(seeds));
}

}  // namespace hubline
