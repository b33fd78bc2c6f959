// Butterfly (Zhu, Lin, Wang and Xiao, 2014): takes the vertices out of the DAG from the highest
// down, and gives each as a hub to all that it still reaches, or is reached from, uncovered.
#pragma once

#include <vector>

#include "core/engines/dptl/event_labels.h"

namespace hubline {

// The canonical 2HC-R labeling for the order `by_rank`. It ignores weights, and all its distances
// are 0. If `limit` is reached, it is incomplete.
EventLabels Butterfly(const Dag& dag, std::vector<VertexIndex> by_rank,
                      const BuildLimit& limit = {});

}  // namespace hubline
