// INCPLL (Akiba, Iwata and Yoshida, 2014), the incremental update that the thesis uses. It works on
// any graph, one arc at a time, and leaves the entries that new paths cover, so labels grow beyond
// the canonical ones. dag_inc_pll.h has ours, which is the default.
#pragma once

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// `edits` have been made to `dag`, and none of them lengthened a distance.
void IncPll(const Dag& dag, const DagEdits& edits, EventLabels& labels);

}  // namespace hubline
