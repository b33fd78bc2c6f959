// DEC-BU (Zhu, Lin, Wang and Xiao, 2014): updates a 2HC-R labeling after removals. It takes away
// the hubs that no longer reach a vertex, then draws new ones from the labels of its neighbours.
#pragma once

#include "core/engines/dptl/dag_dec_pll.h"

namespace hubline {

// The thesis derives DAG-DECPLL from DEC-BU by adding distances. Every arc of `dag` weighs 0, so
// each of those is 0, and its steps are DEC-BU's: "no longer than" reads "reaches".
inline void DecBu(const Dag& dag, const DagEdits& edits, EventLabels& labels) {
  DagDecPll(dag, edits, labels);
}

}  // namespace hubline
