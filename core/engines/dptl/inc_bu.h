// INC-BU (Zhu, Lin, Wang and Xiao, 2014): updates a 2HC-R labeling after insertions. It hands the
// hubs before a new vertex to the vertices after it, and the reverse, highest hub first, then takes
// away the entries that became redundant.
#pragma once

#include "core/engines/dptl/dag_inc_pll.h"

namespace hubline {

// DAG-INCPLL is INC-BU with distances added, and every arc of `dag` weighs 0. Where the published
// INC-BU finds the vertices after a new one through an inverted index of the labels, this follows
// arcs. That needs no second copy of the labels, and ends where they stop changing.
inline void IncBu(const Dag& dag, const DagEdits& edits, EventLabels& labels) {
  DagIncPll(dag, edits, labels);
}

}  // namespace hubline
