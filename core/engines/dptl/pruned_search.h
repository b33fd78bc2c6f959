// The search that all label algorithms add entries with: outwards from one hub, nearest vertices
// first, and no further wherever the labels already give a path as short.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/dptl/event_labels.h"
#include "core/engines/dptl/label_diff.h"

namespace hubline {

// A real path from a hub to a vertex, or backwards from it, at which a search can start.
struct Seed {
  HubRank hub = 0;
  Direction direction = Direction::kForward;
  VertexIndex vertex;
  int distance = 0;

  friend auto operator<=>(const Seed&, const Seed&) = default;
};

// Adds a seed for each hub whose search had got as far as one end of `arc`.
void AddSeedsAcross(const ArcEdit& arc, const EventLabels& labels, std::vector<Seed>& seeds);

class PrunedSearch {
 public:
  // New entries are noted in `gained`, if given.
  PrunedSearch(const Dag& dag, EventLabels& labels, LabelDiff* gained = nullptr);

  // `seeds` is not empty, and all share a hub and a direction.
  void Run(std::span<const Seed> seeds);

  // One search for each hub and direction, highest hub first. Each then prunes by final entries, so
  // all that they add is canonical.
  void RunAll(std::vector<Seed> seeds);

 private:
  void Reach(HubRank hub, VertexIndex vertex, int distance);

  const Dag& dag_;
  EventLabels& labels_;
  LabelDiff* gained_;
  SpreadLabel hub_label_;
  IndexedVector<VertexIndex, uint8_t> distances_;
  std::vector<std::vector<VertexIndex>> by_distance_;
  int furthest_ = 0;
};

}  // namespace hubline
