// A 2-hop labeling of a DAG: the thesis's 2HC-SP, or its 2HC-R where all arcs weigh 0.
//
// It is canonical if a hub stands in a vertex's label exactly when it outranks every other vertex
// on every shortest path between the two. That labeling is the smallest for its order, and depends
// only on the order and the distances. Two things follow that the updates rely on:
//  1. An entry's hub also stands in the label of every vertex on those paths.
//  2. An arc that is no shorter than some other path can come and go without changing anything.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "core/engines/graph/dag.h"
#include "core/engines/labels/stop_labels.h"

namespace hubline {

// Anything further counts as out of reach.
inline constexpr int kLongestDistance = 254;

// Packed so that entries sort by hub, the highest first.
class EventEntry {
 public:
  constexpr EventEntry(HubRank hub, int distance) : bits_(hub << 8 | distance) {}

  constexpr HubRank hub() const { return bits_ >> 8; }
  constexpr int distance() const { return static_cast<int>(bits_ & 0xFF); }

  friend constexpr auto operator<=>(EventEntry, EventEntry) = default;

 private:
  uint32_t bits_;
};

// Sorted. A present vertex's label ends with the vertex itself.
using EventLabel = std::vector<EventEntry>;

std::optional<int> DistanceOf(std::span<const EventEntry> label, HubRank hub);

// `entries` is sorted, and a part of `label`.
void RemoveEntries(std::span<const EventEntry> entries, EventLabel& label);

// Sides are named as for stop labels: kOutLabels and kInLabels.
class EventLabels {
 public:
  // With no entries. `by_rank` holds each index of the DAG once.
  explicit EventLabels(std::vector<VertexIndex> by_rank);

  size_t size() const { return by_rank_.size(); }
  HubRank rank(VertexIndex vertex) const { return ranks_[vertex]; }
  VertexIndex vertex(HubRank rank) const { return by_rank_[rank]; }

  // Gives the lowest ranks to the indices up to `count` that have none yet.
  void Grow(size_t count);

  const EventLabel& Of(Direction side, VertexIndex vertex) const {
    return Side(side).labels[vertex];
  }

  // Prefetches the labels after `queue[next]`. Each is two cache misses away, which would otherwise
  // be most of a search's time.
  void Prefetch(Direction side, std::span<const VertexIndex> queue, size_t next) const {
    if (next + 8 < queue.size()) __builtin_prefetch(&Of(side, queue[next + 8]));
    if (next + 4 >= queue.size()) return;
    const EventLabel& label = Of(side, queue[next + 4]);
    for (size_t i = 0; i < label.size() && i < 64; i += 16) __builtin_prefetch(&label[i]);
    asm volatile("");  // GCC drops a call that does nothing but prefetch.
  }

  // Notes the vertex as edited.
  EventLabel& Edit(Direction side, VertexIndex vertex);

  // Adds an entry, or replaces the one for its hub.
  void Set(Direction side, VertexIndex vertex, EventEntry entry);

  // The vertices whose label on this side was edited since the last call. Also frees the spare room
  // that editing left in those labels.
  std::vector<VertexIndex> TakeEdited(Direction side);

  // TakeEdited, for both sides.
  void FinishBuilding();

  int64_t CountEntries() const;

 private:
  struct Labels {
    IndexedVector<VertexIndex, EventLabel> labels;
    IndexedVector<VertexIndex, bool> is_edited;
    std::vector<VertexIndex> edited;
  };

  const Labels& Side(Direction side) const { return sides_[static_cast<size_t>(side)]; }
  Labels& Side(Direction side) { return sides_[static_cast<size_t>(side)]; }

  std::vector<VertexIndex> by_rank_;
  IndexedVector<VertexIndex, HubRank> ranks_;
  std::array<Labels, 2> sides_;
};

// When to abandon building a labeling.
struct BuildLimit {
  std::stop_token stop;
  std::optional<int64_t> most_entries;

  // Called before each hub. Counting entries reads all labels, so it is done at growing intervals:
  // lower hubs add few entries.
  bool Reached(const EventLabels& labels, HubRank hub) const {
    if (stop.stop_requested()) return true;
    return most_entries && hub % (1 + std::bit_floor(hub) / 8) == 0 &&
           labels.CountEntries() > *most_entries;
  }
};

// One label as an array by hub, so that joining another to it takes one look-up for each entry.
class SpreadLabel {
 public:
  static constexpr int kAbsent = kLongestDistance + 1;

  explicit SpreadLabel(size_t hub_count) : distances_(hub_count, kAbsent) {}

  int distance(HubRank hub) const { return distances_[hub]; }

  void Add(EventEntry entry) { distances_[entry.hub()] = static_cast<uint8_t>(entry.distance()); }
  void Add(std::span<const EventEntry> entries) {
    uint8_t* const distances = distances_.data();
    for (const EventEntry entry : entries) {
      distances[entry.hub()] = static_cast<uint8_t>(entry.distance());
    }
  }
  void Remove(std::span<const EventEntry> entries) {
    uint8_t* const distances = distances_.data();
    for (const EventEntry entry : entries) distances[entry.hub()] = kAbsent;
  }

  // Whether some hub of both labels gives a path no longer than `distance`.
  bool Covers(std::span<const EventEntry> other, int distance) const {
    return std::ranges::any_of(other, [&](EventEntry entry) {
      return distances_[entry.hub()] + entry.distance() <= distance;
    });
  }

 private:
  std::vector<uint8_t> distances_;
};

}  // namespace hubline
