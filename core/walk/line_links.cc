#include "core/walk/line_links.h"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "absl/container/flat_hash_set.h"

namespace hubline {
namespace {

using LineIndex = Index<struct LineTag>;

struct Lines {
  IndexedVector<LineIndex, absl::flat_hash_set<StopIndex>> alightings;
  IndexedVector<StopIndex, std::vector<LineIndex>> boarded_at;
};

Lines FindLines(const Feed& feed) {
  Lines lines{.boarded_at = IndexedVector<StopIndex, std::vector<LineIndex>>(feed.stops.size())};
  IndexedVector<LineIndex, absl::flat_hash_set<StopIndex>> boardings;
  std::map<std::tuple<RouteIndex, StopIndex, StopIndex>, LineIndex> by_ends;
  for (const Trip& trip : feed.trips) {
    const auto [entry, is_new] = by_ends.try_emplace(
        {trip.route, trip.calls.front().stop, trip.calls.back().stop}, by_ends.size());
    if (is_new) {
      lines.alightings.Add({});
      boardings.Add({});
    }
    const LineIndex line = entry->second;
    for (size_t i = 1; i < trip.calls.size(); ++i) {
      const Call& before = trip.calls[i - 1];
      if (before.pickup != BoardingRule::kNone && boardings[line].insert(before.stop).second)
        lines.boarded_at[before.stop].push_back(line);
      if (trip.calls[i].drop_off != BoardingRule::kNone)
        lines.alightings[line].insert(trip.calls[i].stop);
    }
  }
  return lines;
}

}  // namespace

LinkLists ClosestApproaches(const Feed& feed, const LinkLists& walks) {
  using Approach = std::tuple<Seconds, StopIndex, StopIndex>;  // Its time is -1 at one platform.
  const Lines lines = FindLines(feed);
  LinkLists links(feed.stops.size());
  IndexedVector<LineIndex, std::optional<Approach>> closest(lines.alightings.size());
  std::vector<LineIndex> approached;
  const auto offer = [&](const Approach& approach) {
    for (const LineIndex other : lines.boarded_at[std::get<2>(approach)]) {
      if (!closest[other]) approached.push_back(other);
      if (!closest[other] || approach < *closest[other]) closest[other] = approach;
    }
  };
  for (const LineIndex line : lines.alightings.indices()) {
    for (const StopIndex from : lines.alightings[line]) {
      offer({-1, from, from});
      for (const Link& walk : walks[from]) offer({walk.time, from, walk.stop});
    }
    for (const LineIndex other : approached) {
      const auto [time, from, to] = std::exchange(closest[other], std::nullopt).value();
      if (other != line && time >= 0 && std::ranges::count(links[from], to, &Link::stop) == 0)
        links[from].push_back({to, time});
    }
    approached.clear();
  }
  return links;
}

}  // namespace hubline
