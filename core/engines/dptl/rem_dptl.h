// REM-D-PTL (Algorithm 1): the removal phase of an update, for both flavours of labels.
#pragma once

#include "core/engines/graph/editable_graph.h"

namespace hubline {

// Gives each of the run's vertices its new time where that breaks none of its arcs, and otherwise
// removes it. No distance gets shorter, so one decremental update covers all the edits.
void RemDptl(const RunEvents& run, EditableGraph& graph);

}  // namespace hubline
