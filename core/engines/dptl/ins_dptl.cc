#include "core/engines/dptl/ins_dptl.h"

#include "core/engines/dptl/rewire.h"

namespace hubline {
namespace {

int64_t& CaseOf(bool departure_removed, bool arrival_removed, InsertionCases& cases) {
  if (departure_removed) return arrival_removed ? cases.both_removed : cases.departure_removed;
  return arrival_removed ? cases.arrival_removed : cases.both_stayed;
}

}  // namespace

// The four cases differ only in which vertices must be put back first. One that stayed is rewired
// all the same: a later departure gains transfer arcs, and so does an earlier arrival.
void InsDptl(const RunEvents& run, const std::vector<bool>& moved, EditableGraph& graph,
             InsertionCases& cases) {
  for (size_t i = 0; i < run.events.size(); i += 2) {
    const std::optional<Event>& leaving = run.events[i];
    const std::optional<Event>& arriving = run.events[i + 1];
    if (!arriving || (!moved[i] && !moved[i + 1])) continue;
    const VertexIndex departure = run.vertex(i);
    const VertexIndex arrival = run.vertex(i + 1);
    const bool departure_removed = leaving && !graph.dag().Has(departure);
    const bool arrival_removed = !graph.dag().Has(arrival);
    ++CaseOf(departure_removed, arrival_removed, cases);

    if (departure_removed) {
      graph.Insert(departure, *leaving);
      RewireWaitingDep(departure, graph);
    }
    if (leaving) RewireTransferDep(departure, graph);

    if (arrival_removed) graph.Insert(arrival, *arriving);
    if (leaving) graph.dag().AddArc(departure, arrival, 0);
    RewireArr(run, i + 1, graph);
  }
}

}  // namespace hubline
