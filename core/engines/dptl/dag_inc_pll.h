// DAG-INCPLL: an incremental update of a 2HC-SP labeling that is made for DAGs, which the thesis
// leaves as future work. It extends INC-BU to distances, as DAG-DECPLL extends DEC-BU.
//
// Unlike INCPLL it resumes each hub's search once for any number of new arcs, and then takes away
// the entries that the new paths cover. Canonical labels stay canonical.
#pragma once

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// `edits` have been made to `dag`, and none of them lengthened a distance. So beside additions they
// may hold the removal of an arc that a new path replaces.
void DagIncPll(const Dag& dag, const DagEdits& edits, EventLabels& labels);

}  // namespace hubline
