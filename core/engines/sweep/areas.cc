// Groups of stops grow along the busiest hops until they are large enough to count. Then any two
// with much traffic between them are joined, which puts each city back together.
#include "core/engines/sweep/areas.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace hubline {
namespace {

// Each area has its own graph and its own last, half-empty block, so small ones do not pay.
constexpr size_t kFewestAreaStops = 128;
// Two groups are one city if this share of the trips of one of them leads to the other.
constexpr double kLeastShareOfOneCity = 0.1;

using StopPair = std::pair<StopIndex, StopIndex>;

// Union-find over stops.
class StopGroups {
 public:
  explicit StopGroups(size_t count) : parents_(count), sizes_(count, 1) {
    for (const StopIndex stop : parents_.indices()) parents_[stop] = stop;
  }

  StopIndex Root(StopIndex stop) {
    while (parents_[stop] != stop) stop = parents_[stop] = parents_[parents_[stop]];
    return stop;
  }
  size_t SizeAround(StopIndex stop) { return sizes_[Root(stop)]; }

  void Join(StopIndex a, StopIndex b) {
    a = Root(a);
    b = Root(b);
    if (a == b) return;
    if (sizes_[a] < sizes_[b]) std::swap(a, b);
    sizes_[a] += sizes_[b];
    parents_[b] = a;
  }

 private:
  IndexedVector<StopIndex, StopIndex> parents_;
  IndexedVector<StopIndex, uint32_t> sizes_;
};

std::vector<StopPair> HopsByTraffic(const Schedule& schedule) {
  absl::flat_hash_map<StopPair, int64_t> trips;
  for (const Pattern& pattern : schedule.patterns()) {
    for (size_t i = 1; i < pattern.calls.size(); ++i) {
      trips[{pattern.calls[i - 1].stop, pattern.calls[i].stop}] += std::ssize(pattern.starts);
    }
  }
  std::vector<std::pair<int64_t, StopPair>> sorted;
  sorted.reserve(trips.size());
  for (const auto& [hop, count] : trips) sorted.emplace_back(-count, hop);
  std::ranges::sort(sorted);
  std::vector<StopPair> hops(sorted.size());
  std::ranges::copy(std::views::values(sorted), hops.begin());
  return hops;
}

// Returns whether it joined any.
bool JoinBusyNeighbours(const Schedule& schedule, StopGroups& groups) {
  std::map<StopIndex, double> trips_of;
  std::map<StopPair, double> trips_between;
  for (const Pattern& pattern : schedule.patterns()) {
    const auto trips = static_cast<double>(pattern.starts.size());
    StopIndex here = groups.Root(pattern.calls.front().stop);
    trips_of[here] += trips;
    for (const PatternCall& call : pattern.calls) {
      const StopIndex before = std::exchange(here, groups.Root(call.stop));
      if (before == here) continue;
      trips_of[here] += trips;
      trips_between[std::minmax(before, here)] += trips;
    }
  }
  bool joined = false;
  for (const auto& [pair, trips] : trips_between) {
    if (trips < kLeastShareOfOneCity * std::min(trips_of[pair.first], trips_of[pair.second]))
      continue;
    groups.Join(pair.first, pair.second);
    joined = true;
  }
  return joined;
}

}  // namespace

Areas FindAreas(const Schedule& schedule) {
  Areas areas{.of_stop = IndexedVector<StopIndex, AreaIndex>(schedule.stop_count())};
  const size_t enough = std::max(kFewestAreaStops, schedule.stop_count() / kMostAreas + 1);
  if (schedule.stop_count() < 2 * enough) return areas;

  StopGroups groups(schedule.stop_count());
  for (const StopIndex stop : areas.of_stop.indices()) {
    for (const Link& change : schedule.changes().At(stop, Direction::kForward)) {
      groups.Join(stop, change.stop);
    }
  }
  for (const auto& [from, to] : HopsByTraffic(schedule)) {
    if (std::min(groups.SizeAround(from), groups.SizeAround(to)) < enough) groups.Join(from, to);
  }
  while (JoinBusyNeighbours(schedule, groups)) {
  }

  // Small islands stay in the first area.
  std::map<StopIndex, AreaIndex> numbers;
  for (const StopIndex stop : areas.of_stop.indices()) {
    if (groups.SizeAround(stop) < enough) continue;
    areas.of_stop[stop] = numbers.try_emplace(groups.Root(stop), numbers.size()).first->second;
  }
  areas.count = std::max<size_t>(numbers.size(), 1);
  return areas;
}

}  // namespace hubline
