#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "core/engines/graph/dag.h"

namespace hubline {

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
