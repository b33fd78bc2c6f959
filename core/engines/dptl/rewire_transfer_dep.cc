#include <algorithm>

#include "core/engines/dptl/rewire.h"

namespace hubline {

// The thesis tells arrivals with no transfer arc (I.a) from those with one to the successor (I.b).
// Together they are those that catch this departure and miss the one before.
void RewireTransferDep(VertexIndex departure, EditableGraph& graph) {
  const std::optional<VertexIndex> predecessor = graph.Neighbour(departure, Direction::kBackward);
  const StopIndex stop = graph.event(departure).stop;
  for (const Link& change : graph.schedule().changes().At(stop, Direction::kBackward)) {
    const std::span<const VertexIndex> arrivals = graph.Arrivals(change.stop);
    const auto first_to_miss = [&](VertexIndex target) {
      return std::ranges::partition_point(arrivals, [&](VertexIndex arrival) {
        return graph.Catches(graph.event(arrival), change.time, graph.event(target));
      });
    };
    const auto first = predecessor ? first_to_miss(*predecessor) : arrivals.begin();
    for (const VertexIndex arrival : std::span(first, first_to_miss(departure))) {
      graph.SetTransferArc(arrival, departure);
    }
  }
}

}  // namespace hubline
