// Pruned landmark labeling (Akiba, Iwata and Yoshida, 2013).
#pragma once

#include <vector>

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// The canonical 2HC-SP labeling for the order `by_rank`. If `limit` is reached, it is incomplete.
EventLabels Pll(const Dag& dag, std::vector<VertexIndex> by_rank, const BuildLimit& limit = {});

}  // namespace hubline
