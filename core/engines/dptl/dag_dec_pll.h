// DAG-DECPLL (Algorithms 7 to 10): updates a 2HC-SP labeling after vertices or arcs are removed.
//
// The thesis clears and rebuilds the labels of everything before and after a removed vertex. Here
// each phase goes only as far as labels change, and any number of removals share one update.
// Canonical labels stay canonical.
#pragma once

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// `edits` have been made to `dag`, and none of them shortened a distance. So beside removals they
// may hold an arc that replaces a path, or that replaces a lighter one (§5.2.3).
void DagDecPll(const Dag& dag, const DagEdits& edits, EventLabels& labels);

}  // namespace hubline
