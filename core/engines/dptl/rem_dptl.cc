#include "core/engines/dptl/rem_dptl.h"

#include <algorithm>
#include <vector>

namespace hubline {
namespace {

// Whether an arc from the vertex to another run would go against time if it stood for `event`.
bool BreaksAnArc(const EditableGraph& graph, VertexIndex vertex, const Event& event) {
  const auto holds = [&](const Event& tail, const Event& head) {
    if (head.since_linked_run_left && !tail.is_departure()) {
      return EditableGraph::StaysSeated(tail, head);
    }
    if (!head.is_departure()) return true;  // The run's own arcs move with it.
    if (tail.is_departure()) return graph.Position(tail) < graph.Position(head);
    return graph.Catches(tail, *graph.schedule().changes().Between(tail.stop, head.stop), head);
  };
  const auto holds_out = [&](Arc arc) { return holds(event, graph.event(arc.other_end())); };
  const auto holds_in = [&](Arc arc) { return holds(graph.event(arc.other_end()), event); };
  return !std::ranges::all_of(graph.dag().Arcs(vertex, Direction::kForward), holds_out) ||
         !std::ranges::all_of(graph.dag().Arcs(vertex, Direction::kBackward), holds_in);
}

// Whoever waited for it, or changed to it, now gets the next departure.
void RemoveDeparture(VertexIndex departure, EditableGraph& graph) {
  const std::optional<VertexIndex> successor = graph.Neighbour(departure, Direction::kForward);
  const std::span<const Arc> incoming = graph.dag().Arcs(departure, Direction::kBackward);
  const std::vector<Arc> arcs(incoming.begin(), incoming.end());
  graph.Remove(departure);
  if (!successor) return;
  for (const Arc arc : arcs) graph.dag().AddArc(arc.other_end(), *successor, arc.weight());
}

}  // namespace

void RemDptl(const RunEvents& run, EditableGraph& graph) {
  for (size_t i = 0; i < run.events.size(); ++i) {
    const VertexIndex vertex = run.vertex(i);
    const std::optional<Event> current = graph.Current(vertex);
    const std::optional<Event>& wanted = run.events[i];
    if (!current || current == wanted) continue;

    const bool same_place =
        wanted && wanted->stop == current->stop && wanted->at_platform == current->at_platform;
    if (same_place && !BreaksAnArc(graph, vertex, *wanted)) {
      graph.Retime(vertex, *wanted);
    } else if (current->is_departure()) {
      RemoveDeparture(vertex, graph);
    } else {
      graph.Remove(vertex);
    }
  }
}

}  // namespace hubline
