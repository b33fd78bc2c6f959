#include "core/engines/graph/dag.h"

#include <algorithm>

namespace hubline {

bool Dag::HasArc(VertexIndex tail, VertexIndex head) const {
  return std::ranges::count(vertices_[tail].out, head, &Arc::other_end) > 0;
}

int64_t Dag::CountArcs() const {
  int64_t count = 0;
  for (const Vertex& vertex : vertices_) count += std::ssize(vertex.out);
  return count;
}

void Dag::Insert(VertexIndex vertex, uint64_t position) {
  vertices_[vertex].position = position;
  vertices_[vertex].present = true;
  if (keeps_edits_) edits_.added_vertices.push_back(vertex);
}

void Dag::Remove(VertexIndex vertex) {
  Vertex& removed = vertices_[vertex];
  while (!removed.out.empty()) RemoveArc(vertex, removed.out.back().other_end());
  while (!removed.in.empty()) RemoveArc(removed.in.back().other_end(), vertex);
  removed.present = false;
  if (keeps_edits_) edits_.removed_vertices.push_back(vertex);
}

void Dag::AddArc(VertexIndex tail, VertexIndex head, int weight) {
  if (HasArc(tail, head)) return;
  vertices_[tail].out.emplace_back(head, weight);
  vertices_[head].in.emplace_back(tail, weight);
  if (keeps_edits_) edits_.added_arcs.push_back({tail, head, weight});
}

void Dag::RemoveArc(VertexIndex tail, VertexIndex head) {
  auto& out = vertices_[tail].out;
  const auto* arc = std::ranges::find(out, head, &Arc::other_end);
  if (arc == out.end()) return;
  if (keeps_edits_) {
    edits_.removed_arcs.push_back({tail, head, arc->weight()});
    std::erase_if(edits_.added_arcs,
                  [&](const ArcEdit& added) { return added.tail == tail && added.head == head; });
  }
  out.erase(arc);
  auto& in = vertices_[head].in;
  in.erase(std::ranges::find(in, tail, &Arc::other_end));
}

DagEdits Dag::TakeEdits() {
  keeps_edits_ = true;
  return std::exchange(edits_, {});
}

}  // namespace hubline
