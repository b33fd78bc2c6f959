#include "core/engines/sweep/regions.h"

#include <algorithm>
#include <utility>

namespace hubline {

RegionCutter::RegionCutter(Connections connections, const Areas& areas)
    : all_(std::move(connections)) {
  if (areas.count == 1) return;
  for (int32_t i = 0; i < std::ssize(all_.hops); ++i) {
    const Connection& hop = all_.hops[i];
    if (!hop.continues) runs_.push_back({i});
    runs_.back().end = i + 1;
    runs_.back().areas.set(areas.of_stop[hop.from].value()).set(areas.of_stop[hop.to].value());
  }
  const auto areas_at = [&](int32_t hop) -> Region& {
    return std::ranges::upper_bound(runs_, hop, {}, &RunHops::end)->areas;
  };
  for (bool growing = true; growing;) {
    growing = false;
    for (const Seam& seam : all_.seams) {
      Region& before = areas_at(seam.from);
      Region& after = areas_at(seam.to);
      growing |= before != after;
      before = after |= before;
    }
  }
}

size_t RegionCutter::CountConnections(const Region& region) const {
  size_t count = 0;
  for (const RunHops& run : runs_) count += (run.areas & region).any() ? run.end - run.first : 0;
  return count;
}

Connections RegionCutter::ConnectionsOf(const Region& region) const {
  Connections some;
  some.hops.reserve(CountConnections(region));
  std::vector<int32_t> places(all_.seams.empty() ? 0 : all_.hops.size(), -1);
  for (const RunHops& run : runs_) {
    if ((run.areas & region).none()) continue;
    for (int32_t i = run.first; i < run.end; ++i) {
      if (!places.empty()) places[i] = static_cast<int32_t>(some.hops.size());
      some.hops.push_back(all_.hops[i]);
    }
  }
  for (const Seam& seam : all_.seams) {
    if (places[seam.to] >= 0) some.seams.push_back({places[seam.to], places[seam.from]});
  }
  return some;
}

}  // namespace hubline
