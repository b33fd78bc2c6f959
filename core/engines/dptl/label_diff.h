#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// A few entries for each of a few vertices.
class EntryLists {
 public:
  explicit EntryLists(size_t vertex_count) : places_(vertex_count, 0), lists_(1) {}

  // Those that have a list.
  const std::vector<VertexIndex>& vertices() const { return vertices_; }

  std::span<const EventEntry> Of(VertexIndex vertex) const { return lists_[places_[vertex]]; }

  void Add(VertexIndex vertex, EventEntry entry) {
    if (places_[vertex] == 0) {
      places_[vertex] = static_cast<uint32_t>(lists_.size());
      lists_.emplace_back();
      vertices_.push_back(vertex);
    }
    lists_[places_[vertex]].push_back(entry);
  }

 private:
  IndexedVector<VertexIndex, uint32_t> places_;  // 0 is the empty list.
  std::vector<std::vector<EventEntry>> lists_;
  std::vector<VertexIndex> vertices_;
};

// The entries that one step of an update took from, or gave to, each label. Each list is sorted.
class LabelDiff {
 public:
  explicit LabelDiff(size_t vertex_count)
      : sides_{EntryLists(vertex_count), EntryLists(vertex_count)} {}

  const EntryLists& operator[](Direction side) const { return sides_[static_cast<size_t>(side)]; }
  EntryLists& operator[](Direction side) { return sides_[static_cast<size_t>(side)]; }

 private:
  std::array<EntryLists, 2> sides_;
};

}  // namespace hubline
