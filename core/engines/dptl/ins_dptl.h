// INS-D-PTL (Algorithm 2): the insertion phase of an update, for both flavours of labels.
#pragma once

#include <cstdint>
#include <vector>

#include "core/engines/graph/editable_graph.h"

namespace hubline {

// How many moved connections met each of the thesis's four cases.
struct InsertionCases {
  int64_t both_stayed = 0;        // I
  int64_t both_removed = 0;       // II
  int64_t departure_removed = 0;  // III
  int64_t arrival_removed = 0;    // IV
};

// After RemDptl: puts back the run's vertices that it lacks, and rewires all that `moved`, which
// has a flag for each of its events. The graph is then whole again. No distance gets longer, so one
// incremental update covers all the edits.
void InsDptl(const RunEvents& run, const std::vector<bool>& moved, EditableGraph& graph,
             InsertionCases& cases);

}  // namespace hubline
