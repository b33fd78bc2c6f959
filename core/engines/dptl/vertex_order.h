// Orders for event labels. Any gives right answers; a good one gives labels many times smaller.
// Each holds every index of the graph once, highest rank first.
#pragma once

#include <stop_token>
#include <vector>

#include "core/engines/graph/editable_graph.h"

namespace hubline {

// The thesis's: most arcs first, and ties at random, from a fixed seed.
std::vector<VertexIndex> DegreeOrder(const EditableGraph& graph);

// Greedy cover of sampled shortest paths. A sample that told single vertices apart would be huge,
// so it ranks groups of similar vertices. A stop request cuts the sample short.
std::vector<VertexIndex> SampledOrder(const EditableGraph& graph, const std::stop_token& stop = {});

}  // namespace hubline
