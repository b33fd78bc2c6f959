// A weighted directed acyclic graph that can be edited in place, and that remembers its edits so
// that a labeling can follow them.
//
// Invariant: whenever labels are built or updated, every arc leads to a vertex of greater position.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/feed/direction.h"
#include "core/feed/index.h"

namespace hubline {

using VertexIndex = Index<struct VertexTag>;

// Arcs and label entries hold a vertex in 24 bits.
inline constexpr size_t kMostVertices = size_t{1} << 24;

// An arc as seen from one of its ends.
class Arc {
 public:
  Arc(VertexIndex other_end, int weight) : bits_(other_end.value() << 8 | weight) {}

  VertexIndex other_end() const { return VertexIndex(bits_ >> 8); }
  int weight() const { return static_cast<int>(bits_ & 0xFF); }

 private:
  uint32_t bits_;
};

struct ArcEdit {
  VertexIndex tail;
  VertexIndex head;
  int weight = 0;

  // The end at which a walk in `direction` enters the arc, and the end at which it leaves it.
  VertexIndex From(Direction direction) const {
    return direction == Direction::kForward ? tail : head;
  }
  VertexIndex To(Direction direction) const { return From(Opposite(direction)); }
};

struct DagEdits {
  std::vector<VertexIndex> added_vertices;
  std::vector<VertexIndex> removed_vertices;
  std::vector<ArcEdit> added_arcs;    // Only those that are still there.
  std::vector<ArcEdit> removed_arcs;  // Those of removed vertices too.
};

class Dag {
 public:
  // Makes room for a vertex, which is absent until inserted. An index is never reused.
  VertexIndex NewIndex() { return vertices_.Add({}); }

  size_t size() const { return vertices_.size(); }
  auto indices() const { return vertices_.indices(); }

  bool Has(VertexIndex vertex) const { return vertices_[vertex].present; }

  // Its place in a topological order.
  uint64_t position(VertexIndex vertex) const { return vertices_[vertex].position; }
  void SetPosition(VertexIndex vertex, uint64_t position) { vertices_[vertex].position = position; }

  // Forward: the arcs out of `vertex`. Backward: those into it.
  std::span<const Arc> Arcs(VertexIndex vertex, Direction direction) const {
    return direction == Direction::kForward ? vertices_[vertex].out : vertices_[vertex].in;
  }
  bool HasArc(VertexIndex tail, VertexIndex head) const;
  int64_t CountArcs() const;

  void Insert(VertexIndex vertex, uint64_t position);
  void Remove(VertexIndex vertex);  // With its arcs.

  // Neither does anything if the arc is already there, or already gone.
  void AddArc(VertexIndex tail, VertexIndex head, int weight);
  void RemoveArc(VertexIndex tail, VertexIndex head);

  // The edits since the last call. Those before the first call are not kept.
  DagEdits TakeEdits();

 private:
  struct Vertex {
    uint64_t position = 0;
    bool present = false;
    absl::InlinedVector<Arc, 8> out;
    absl::InlinedVector<Arc, 8> in;
  };

  IndexedVector<VertexIndex, Vertex> vertices_;
  bool keeps_edits_ = false;
  DagEdits edits_;
};

// Hands out vertices in topological order, or against it, each at most once. A walk on it visits
// only what it pushes, so it ends where a change stops spreading.
class TopologicalQueue {
 public:
  TopologicalQueue(const Dag& dag, Direction direction)
      : dag_(dag), direction_(direction), pushed_(dag.size(), false) {}

  // Ignores a vertex that is absent.
  void Push(VertexIndex vertex) {
    if (pushed_[vertex] || !dag_.Has(vertex)) return;
    pushed_[vertex] = true;
    const uint64_t position = dag_.position(vertex);
    heap_.emplace(direction_ == Direction::kForward ? position : ~position, vertex);
  }

  void PushSuccessors(VertexIndex vertex) {
    for (const Arc arc : dag_.Arcs(vertex, direction_)) Push(arc.other_end());
  }

  std::optional<VertexIndex> Pop() {
    if (heap_.empty()) return std::nullopt;
    const VertexIndex vertex = heap_.top().second;
    heap_.pop();
    return vertex;
  }

 private:
  using Item = std::pair<uint64_t, VertexIndex>;

  const Dag& dag_;
  const Direction direction_;
  IndexedVector<VertexIndex, bool> pushed_;
  std::priority_queue<Item, std::vector<Item>, std::greater<>> heap_;
};

}  // namespace hubline
