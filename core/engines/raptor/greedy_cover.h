// Greedy weighted set cover, which ranks candidate hubs by a sample of journeys.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace hubline {

// Places are numbered from 0, and each journey lists those that would cover it. Returns all places,
// each time picking the one that covers the most journeys not yet covered, for its cost. Once all
// are covered, places go by their share of the whole sample.
std::vector<uint32_t> GreedyCover(const std::vector<std::vector<uint32_t>>& journeys,
                                  const std::vector<double>& costs);

}  // namespace hubline
