#include "core/engines/raptor/greedy_cover.h"

#include <queue>
#include <tuple>

namespace hubline {

std::vector<uint32_t> GreedyCover(const std::vector<std::vector<uint32_t>>& journeys,
                                  const std::vector<double>& costs) {
  std::vector<std::vector<size_t>> journeys_at(costs.size());
  for (size_t journey = 0; journey < journeys.size(); ++journey) {
    for (const uint32_t place : journeys[journey]) journeys_at[place].push_back(journey);
  }
  std::vector<size_t> uncovered(costs.size());
  const auto merit = [&](uint32_t place) {
    return std::tuple(static_cast<double>(uncovered[place]) / costs[place],
                      static_cast<double>(journeys_at[place].size()) / costs[place], place);
  };
  std::priority_queue<decltype(merit(0))> queue;
  for (uint32_t place = 0; place < costs.size(); ++place) {
    uncovered[place] = journeys_at[place].size();
    queue.push(merit(place));
  }

  std::vector<uint32_t> order;
  std::vector<bool> covered(journeys.size());
  while (!queue.empty()) {
    const auto top = queue.top();
    queue.pop();
    const uint32_t best = std::get<uint32_t>(top);
    if (top != merit(best)) {  // Lazy greedy: merit only falls, so requeue a stale item.
      queue.push(merit(best));
      continue;
    }
    order.push_back(best);
    for (const size_t journey : journeys_at[best]) {
      if (covered[journey]) continue;
      covered[journey] = true;
      for (const uint32_t place : journeys[journey]) --uncovered[place];
    }
  }
  return order;
}

}  // namespace hubline
