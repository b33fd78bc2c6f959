#include "core/engines/dptl/rewire.h"

namespace hubline {

void RewireArr(const RunEvents& run, size_t event, EditableGraph& graph) {
  const VertexIndex arrival = run.vertex(event);
  const Event& arriving = graph.event(arrival);
  if (arriving.at_platform) {
    for (const Link& change : graph.schedule().changes().At(arriving.stop, Direction::kForward)) {
      const std::optional<VertexIndex> caught = graph.FirstCaught(arriving, change);
      if (caught) graph.SetTransferArc(arrival, *caught);
    }
  }

  // If the next arrival is not back yet, it adds this arc when its turn comes.
  Dag& dag = graph.dag();
  if (event >= 2 && dag.Has(run.vertex(event - 2))) dag.AddArc(run.vertex(event - 2), arrival, 0);
  if (event + 2 < run.events.size() && dag.Has(run.vertex(event + 2))) {
    dag.AddArc(arrival, run.vertex(event + 2), 0);
  }
  graph.AddSeatArcs(run.run, arrival);
}

}  // namespace hubline
