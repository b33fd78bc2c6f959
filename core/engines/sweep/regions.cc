#include "core/engines/sweep/regions.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

namespace hubline {
namespace {

// Each region has its own graph and its own last, half-empty block, so small ones are pooled.
constexpr size_t kFewestRegionStops = 128;
constexpr size_t kMostRegions = 64;

// Union-find over stops.
class StopGroups {
 public:
  // Starts with the stops that footpaths join.
  explicit StopGroups(const Schedule& schedule)
      : schedule_(schedule),
        parents_(schedule.stop_count()),
        sizes_(schedule.stop_count(), 1),
        joined_(schedule.patterns().size()),
        sum_of_squares_(static_cast<int64_t>(schedule.stop_count())) {
    for (const StopIndex stop : parents_.indices()) parents_[stop] = stop;
    for (const StopIndex stop : parents_.indices()) {
      for (const Link& change : schedule.changes().At(stop, Direction::kForward)) {
        Join(stop, change.stop);
      }
    }
  }

  StopIndex Root(StopIndex stop) {
    while (parents_[stop] != stop) stop = parents_[stop] = parents_[parents_[stop]];
    return stop;
  }
  size_t SizeOf(StopIndex root) const { return sizes_[root]; }
  int64_t sum_of_squares() const { return sum_of_squares_; }

  void Join(StopIndex a, StopIndex b) {
    a = Root(a);
    b = Root(b);
    if (a == b) return;
    if (sizes_[a] < sizes_[b]) std::swap(a, b);
    sum_of_squares_ += 2 * int64_t{sizes_[a]} * sizes_[b];
    sizes_[a] += sizes_[b];
    parents_[b] = a;
  }

  void JoinPatternsBoardedAt(StopIndex stop) {
    for (const PatternVisit& visit : schedule_.Visits(stop, Direction::kForward)) {
      if (joined_[visit.pattern]) continue;
      joined_[visit.pattern] = true;
      for (const PatternCall& call : schedule_.patterns()[visit.pattern].calls)
        Join(stop, call.stop);
    }
  }

 private:
  const Schedule& schedule_;
  IndexedVector<StopIndex, StopIndex> parents_;
  IndexedVector<StopIndex, uint32_t> sizes_;
  IndexedVector<PatternIndex, bool> joined_;
  int64_t sum_of_squares_;
};

// How many of the highest hubs to sweep over everything, or nothing if no count saves much work. It
// depends on the schedule alone, and takes a group's stops as the measure of its connections.
std::optional<HubRank> CountSharedHubs(const Schedule& schedule, const HubOrder& hubs) {
  const int64_t stops = std::ssize(hubs.stops);
  if (hubs.stops.size() < 2 * kFewestRegionStops) return std::nullopt;
  StopGroups groups(schedule);
  int64_t least_work = stops * stops * 6 / 10;
  std::optional<HubRank> best;
  for (auto rank = static_cast<HubRank>(stops);
       rank-- > 0 && groups.sum_of_squares() < least_work;) {
    groups.JoinPatternsBoardedAt(hubs.stops[rank]);
    const int64_t work = rank * stops + groups.sum_of_squares();
    if (work >= least_work) continue;
    least_work = work;
    best = rank;
  }
  return best;
}

// Joins what the schedule's patterns do not show: staying seated, and runs that were added or
// moved.
void JoinActualRides(const Connections& connections, const HubOrder& hubs, HubRank shared,
                     StopGroups& groups) {
  const std::vector<Connection>& hops = connections.hops;
  std::vector<bool> boarded_low(hops.size());
  auto seam = connections.seams.begin();
  for (int32_t i = 0; i < std::ssize(hops); ++i) {
    bool low = (hops[i].can_board && hubs.ranks[hops[i].from] >= shared) ||
               (hops[i].continues && boarded_low[i - 1]);
    for (; seam != connections.seams.end() && seam->to == i; ++seam) {
      if (!boarded_low[seam->from]) continue;
      low = true;
      groups.Join(hops[seam->from].to, hops[i].from);
    }
    boarded_low[i] = low;
    if (low) groups.Join(hops[i].from, hops[i].to);
  }
}

// Each stop's region, numbered from 1.
IndexedVector<StopIndex, uint32_t> NumberRegions(StopGroups& groups, size_t stop_count) {
  const size_t enough = std::max(kFewestRegionStops, stop_count / kMostRegions);
  IndexedVector<StopIndex, uint32_t> regions(stop_count);
  uint32_t count = 0;
  uint32_t pool = 0;
  size_t pooled = enough;
  for (const StopIndex stop : regions.indices()) {
    const StopIndex root = groups.Root(stop);
    if (regions[root] == 0 && groups.SizeOf(root) >= enough) regions[root] = ++count;
    if (regions[root] == 0) {
      if (pooled >= enough) {
        pool = ++count;
        pooled = 0;
      }
      regions[root] = pool;
      pooled += groups.SizeOf(root);
    }
    regions[stop] = regions[root];
  }
  return regions;
}

void DealConnections(const Connections& all, const IndexedVector<StopIndex, uint32_t>& numbers,
                     std::vector<Region>& regions) {
  // Region 0 stands for a hop between two regions.
  const auto region_of = [&](int32_t hop) {
    const uint32_t number = numbers[all.hops[hop].from];
    return number == numbers[all.hops[hop].to] ? number : 0;
  };
  std::vector<int32_t> places(all.hops.size());
  for (int32_t i = 0; i < std::ssize(all.hops); ++i) {
    if (region_of(i) == 0) continue;
    std::vector<Connection>& hops = regions[region_of(i)].connections.hops;
    places[i] = static_cast<int32_t>(hops.size());
    Connection& hop = hops.emplace_back(all.hops[i]);
    hop.continues = hop.continues && region_of(i - 1) == region_of(i);
  }
  for (const Seam& seam : all.seams) {
    const uint32_t number = region_of(seam.to);
    if (number == 0 || number != region_of(seam.from)) continue;
    regions[number].connections.seams.push_back({places[seam.to], places[seam.from]});
  }
}

}  // namespace

Region WholeNetwork(Connections connections, const HubOrder& hubs) {
  Region whole{std::move(connections), std::vector<HubRank>(hubs.stops.size())};
  std::iota(whole.hubs.begin(), whole.hubs.end(), 0);
  return whole;
}

std::vector<Region> SplitIntoRegions(const Schedule& schedule, Connections connections,
                                     const HubOrder& hubs) {
  std::vector<Region> regions;
  regions.push_back(WholeNetwork(std::move(connections), hubs));
  const std::optional<HubRank> shared = CountSharedHubs(schedule, hubs);
  if (!shared) return regions;

  StopGroups groups(schedule);
  for (HubRank hub = *shared; hub < hubs.stops.size(); ++hub) {
    groups.JoinPatternsBoardedAt(hubs.stops[hub]);
  }
  JoinActualRides(regions.front().connections, hubs, *shared, groups);
  const IndexedVector<StopIndex, uint32_t> numbers = NumberRegions(groups, hubs.stops.size());
  regions.resize(std::ranges::max(numbers) + 1);
  regions.front().hubs.resize(*shared);
  for (HubRank hub = *shared; hub < hubs.stops.size(); ++hub) {
    regions[numbers[hubs.stops[hub]]].hubs.push_back(hub);
  }
  DealConnections(regions.front().connections, numbers, regions);
  return regions;
}

}  // namespace hubline
