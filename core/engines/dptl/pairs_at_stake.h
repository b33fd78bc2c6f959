// Finds the (hub, vertex) pairs whose entry an update may have to add or remove. That depends only
// on the vertex's label and the hub's opposite label, so a pair is "at stake" only if those two
// join through a changed entry. This visits the vertices whose own label changed, those that have a
// changed hub, and their successors.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/engines/dptl/event_labels.h"
#include "core/engines/dptl/label_diff.h"

namespace hubline {

class PairsAtStake {
 public:
  // For the labels of `side`. Those of the other side must not change meanwhile.
  PairsAtStake(const Dag& dag, const EventLabels& labels, const LabelDiff& diff, Direction side);

  // Visits this vertex too. Call it before Next.
  void Include(VertexIndex vertex) { queue_.Push(vertex); }

  // The next vertex, away from the hubs in topological order.
  std::optional<VertexIndex> Next();

  // The entries that a vertex had, when visited, for hubs whose own label changed.
  std::span<const EventEntry> ChangedHubs(VertexIndex vertex) const {
    return changed_hubs_.Of(vertex);
  }

  // Whether the current vertex joins `hub` within `distance`, at a higher hub, through an entry of
  // the diff: that is, whether the diff's entries cover the pair, or did.
  bool IsCoveredByDiff(HubRank hub, int distance);

 private:
  // Lists of entries, each written once and whole.
  class Lists {
   public:
    explicit Lists(size_t vertex_count) : ranges_(vertex_count) {}

    bool Has(VertexIndex vertex) const { return ranges_[vertex].last != 0; }
    std::span<const EventEntry> Of(VertexIndex vertex) const {
      return {entries_.data() + ranges_[vertex].first, entries_.data() + ranges_[vertex].last};
    }

    // Keeps the entries whose hub has `role`.
    void Write(VertexIndex vertex, std::span<const EventEntry> entries,
               const std::vector<uint8_t>& roles, uint8_t role);

   private:
    struct Range {
      uint32_t first = 0;
      uint32_t last = 0;
    };

    IndexedVector<VertexIndex, Range> ranges_;
    std::vector<EventEntry> entries_ = {{0, 0}};  // A spare, so that no range ends at 0.
  };

  // Role bits: how the diff involves a hub.
  static constexpr uint8_t kChanged = 1;      // Its own label on the other side changed.
  static constexpr uint8_t kInOtherDiff = 2;  // It came to, or left, a label of the other side.
  static constexpr uint8_t kInOwnDiff = 4;    // The same for this side.

  const EventLabels& labels_;
  const LabelDiff& diff_;
  const Direction side_;
  TopologicalQueue queue_;
  std::vector<uint8_t> roles_;  // By rank.
  Lists changed_hubs_;
  Lists witnesses_;  // By hub: its entries on the other side for hubs that are kInOwnDiff.

  // For the current vertex: its changed entries, and its entries for hubs that the diff involves.
  std::span<const EventEntry> own_diff_;
  SpreadLabel spread_diff_;
  EventLabel involved_;
  SpreadLabel spread_involved_;
};

}  // namespace hubline
