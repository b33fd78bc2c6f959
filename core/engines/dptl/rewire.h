// The three routines with which INS-D-PTL wires a vertex in. Each replaces an arc only by a path
// that is as good.
#pragma once

#include <cstddef>

#include "core/engines/graph/editable_graph.h"

namespace hubline {

// REWIRETRANSFERDEP (Algorithm 3): leads to `departure` the arrivals for which it is the first that
// they can catch.
void RewireTransferDep(VertexIndex departure, EditableGraph& graph);

// REWIREWAITINGDEP (Algorithm 4): splices a new departure into its stop's chain.
void RewireWaitingDep(VertexIndex departure, EditableGraph& graph);

// REWIREARR (Algorithm 5): gives the run's event number `event`, an arrival, its transfer and
// bypass arcs.
void RewireArr(const RunEvents& run, size_t event, EditableGraph& graph);

}  // namespace hubline
