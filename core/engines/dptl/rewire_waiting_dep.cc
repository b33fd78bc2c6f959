#include "core/engines/dptl/rewire.h"

namespace hubline {

// Early running and added runs can make it the stop's first departure, which the thesis rules out.
void RewireWaitingDep(VertexIndex departure, EditableGraph& graph) {
  const std::optional<VertexIndex> before = graph.Neighbour(departure, Direction::kBackward);
  const std::optional<VertexIndex> after = graph.Neighbour(departure, Direction::kForward);
  if (before && after) graph.dag().RemoveArc(*before, *after);
  if (before) graph.dag().AddArc(*before, departure, 0);
  if (after) graph.dag().AddArc(departure, *after, 0);
}

}  // namespace hubline
