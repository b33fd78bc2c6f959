#include "core/gtfs/station_walks.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <optional>
#include <queue>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

// The platform or entrance that a place is, or the platform that it is a boarding area of.
std::optional<StopIndex> EndAt(const Feed& feed, StopIndex place) {
  const Stop& stop = feed.stops[place];
  if (stop.kind == StopKind::kPlatform || stop.is_entrance) return place;
  const bool is_area = stop.parent && feed.stops[*stop.parent].kind == StopKind::kPlatform;
  return is_area ? stop.parent : std::nullopt;
}

// Only the whole way is rounded. The slack keeps a sum such as 0.1 + 0.2 + 0.7 from gaining a
// second.
Seconds RoundUp(double seconds) {
  return static_cast<Seconds>(std::min<double>(std::ceil(seconds - 1e-6), kDay));
}

// Dijkstra's search, from one platform or entrance at a time.
class WalkSearch {
 public:
  WalkSearch(const Feed& feed, std::span<const Pathway> pathways, bool step_free)
      : feed_(feed),
        exits_(feed.stops.size()),
        places_(feed.stops.size()),
        marks_(feed.stops.size()) {
    for (const Pathway& pathway : pathways) {
      if (pathway.step_free || !step_free) exits_[pathway.from].push_back(pathway);
    }
    for (const StopIndex place : feed.stops.indices()) {
      const std::optional<StopIndex> end = EndAt(feed, place);
      if (end && !exits_[place].empty()) places_[*end].push_back(place);
    }
  }

  int64_t steps() const { return steps_; }

  void AddWalksFrom(StopIndex origin, std::vector<StationWalk>& walks) {
    for (const StopIndex place : places_[origin]) queue_.emplace(0, place);
    while (!queue_.empty()) {
      const auto [seconds, place] = queue_.top();
      queue_.pop();
      if (std::exchange(marks_[place].settled_from, origin) == origin) continue;
      const std::optional<StopIndex> end = EndAt(feed_, place);
      if (end && IsWanted(origin, *end) &&
          std::exchange(marks_[*end].walked_from, origin) != origin) {
        walks.push_back({origin, *end, RoundUp(seconds)});
      }
      steps_ += std::ssize(exits_[place]);
      for (const Pathway& exit : exits_[place]) {
        if (marks_[exit.to].settled_from != origin) queue_.emplace(seconds + exit.seconds, exit.to);
      }
    }
  }

 private:
  using Arrival = std::pair<double, StopIndex>;

  bool IsWanted(StopIndex from, StopIndex to) const {
    const Stop& start = feed_.stops[from];
    const Stop& end = feed_.stops[to];
    if (start.is_entrance || end.is_entrance) return start.is_entrance != end.is_entrance;
    return from != to && start.parent == end.parent;
  }

  // Each names the origin of the last search that set it, so nothing is cleared between searches.
  struct Marks {
    std::optional<StopIndex> settled_from;
    std::optional<StopIndex> walked_from;
  };

  const Feed& feed_;
  IndexedVector<StopIndex, std::vector<Pathway>> exits_;
  IndexedVector<StopIndex, std::vector<StopIndex>> places_;  // Where a way from each end starts.
  IndexedVector<StopIndex, Marks> marks_;
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> queue_;
  int64_t steps_ = 0;
};

StationWalk Reversed(StationWalk walk) {
  std::swap(walk.from, walk.to);
  return walk;
}

// By platform, and turned round where need be so that each starts at its entrance.
using WaysIn = IndexedVector<StopIndex, std::vector<StationWalk>>;

// Gives a platform that has no way in those of the platforms that lead to it.
WaysIn ByWayOfOtherPlatforms(const WaysIn& direct, const std::vector<StationWalk>& between,
                             bool reversed) {
  WaysIn ways = direct;
  for (const StationWalk& stated : between) {
    const StationWalk last = reversed ? Reversed(stated) : stated;
    if (!direct[last.to].empty()) continue;
    for (const StationWalk& first : direct[last.from]) {
      auto way = std::ranges::find(ways[last.to], first.from, &StationWalk::from);
      if (way == ways[last.to].end())
        way = ways[last.to].insert(way, {first.from, last.to, kDay, std::nullopt});
      way->time = std::min(way->time, first.time + last.time);
      if (!first.step_free_time || !last.step_free_time) continue;
      way->step_free_time = std::min(way->step_free_time.value_or(kDay),
                                     *first.step_free_time + *last.step_free_time);
    }
  }
  return ways;
}

// A platform with no way to the street would be walked to in a straight line, past all its stairs.
// So it is reached across other platforms, or else by its way in the other direction.
void CompleteEntranceWalks(Feed& feed) {
  WaysIn in(feed.stops.size());
  WaysIn out(feed.stops.size());
  for (const StationWalk& walk : std::exchange(feed.entrance_walks, {})) {
    if (feed.stops[walk.from].is_entrance) {
      in[walk.to].push_back(walk);
    } else {
      out[walk.from].push_back(Reversed(walk));
    }
  }
  in = ByWayOfOtherPlatforms(in, feed.station_walks, /*reversed=*/false);
  out = ByWayOfOtherPlatforms(out, feed.station_walks, /*reversed=*/true);
  for (const StopIndex platform : feed.stops.indices()) {
    const auto added = std::back_inserter(feed.entrance_walks);
    std::ranges::copy((in[platform].empty() ? out : in)[platform], added);
    std::ranges::transform((out[platform].empty() ? in : out)[platform], added, Reversed);
  }
}

}  // namespace

absl::Status FindStationWalks(std::span<const Pathway> pathways, int64_t max_steps, Feed& feed) {
  if (pathways.empty()) return absl::OkStatus();
  WalkSearch search(feed, pathways, /*step_free=*/false);
  WalkSearch step_free_search(feed, pathways, /*step_free=*/true);
  for (const StopIndex origin : feed.stops.indices()) {
    std::vector<StationWalk> walks;
    std::vector<StationWalk> step_free;
    search.AddWalksFrom(origin, walks);
    step_free_search.AddWalksFrom(origin, step_free);
    std::ranges::sort(step_free, {}, &StationWalk::to);
    for (StationWalk& walk : walks) {
      const auto same = std::ranges::lower_bound(step_free, walk.to, {}, &StationWalk::to);
      walk.step_free_time.reset();
      if (same != step_free.end() && same->to == walk.to) walk.step_free_time = same->time;
      const bool is_inside = !feed.stops[origin].is_entrance && !feed.stops[walk.to].is_entrance;
      (is_inside ? feed.station_walks : feed.entrance_walks).push_back(walk);
    }
    if (search.steps() > max_steps) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "pathways.txt: the search for ways between platforms takes over ", max_steps,
          " steps, which is the limit; it was passed at stop ", Quote(feed.stops[origin].id)));
    }
  }
  CompleteEntranceWalks(feed);
  return absl::OkStatus();
}

}  // namespace hubline
