#include "core/gtfs/station_walks.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <queue>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

// The platform that a place is, or is a boarding area of.
std::optional<StopIndex> PlatformAt(const Feed& feed, StopIndex place) {
  const Stop& stop = feed.stops[place];
  if (stop.kind == StopKind::kPlatform) return place;
  const bool is_area = stop.parent && feed.stops[*stop.parent].kind == StopKind::kPlatform;
  return is_area ? stop.parent : std::nullopt;
}

// Only the whole way is rounded. The slack keeps a sum such as 0.1 + 0.2 + 0.7 from gaining a
// second.
Seconds RoundUp(double seconds) {
  return static_cast<Seconds>(std::min<double>(std::ceil(seconds - 1e-6), kDay));
}

// Dijkstra's search, from one platform at a time.
class WalkSearch {
 public:
  WalkSearch(const Feed& feed, std::span<const Pathway> pathways)
      : feed_(feed),
        exits_(feed.stops.size()),
        places_(feed.stops.size()),
        marks_(feed.stops.size()) {
    for (const Pathway& pathway : pathways) exits_[pathway.from].push_back(pathway);
    for (const StopIndex place : feed.stops.indices()) {
      const std::optional<StopIndex> platform = PlatformAt(feed, place);
      if (platform && !exits_[place].empty()) places_[*platform].push_back(place);
    }
  }

  int64_t steps() const { return steps_; }

  void AddWalksFrom(StopIndex origin, std::vector<StationWalk>& walks) {
    for (const StopIndex place : places_[origin]) queue_.emplace(0, place);
    while (!queue_.empty()) {
      const auto [seconds, place] = queue_.top();
      queue_.pop();
      if (std::exchange(marks_[place].settled_from, origin) == origin) continue;
      const std::optional<StopIndex> platform = PlatformAt(feed_, place);
      if (platform && platform != origin &&
          feed_.stops[*platform].parent == feed_.stops[origin].parent &&
          std::exchange(marks_[*platform].walked_from, origin) != origin) {
        walks.push_back({origin, *platform, RoundUp(seconds)});
      }
      steps_ += std::ssize(exits_[place]);
      for (const Pathway& exit : exits_[place]) {
        if (marks_[exit.to].settled_from != origin) queue_.emplace(seconds + exit.seconds, exit.to);
      }
    }
  }

 private:
  using Arrival = std::pair<double, StopIndex>;

  // Each names the origin of the last search that set it, so nothing is cleared between searches.
  struct Marks {
    std::optional<StopIndex> settled_from;
    std::optional<StopIndex> walked_from;
  };

  const Feed& feed_;
  IndexedVector<StopIndex, std::vector<Pathway>> exits_;
  IndexedVector<StopIndex, std::vector<StopIndex>> places_;  // Where a way from a platform starts.
  IndexedVector<StopIndex, Marks> marks_;
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> queue_;
  int64_t steps_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<StationWalk>> FindStationWalks(const Feed& feed,
                                                          std::span<const Pathway> pathways,
                                                          int64_t max_steps) {
  std::vector<StationWalk> walks;
  if (pathways.empty()) return walks;
  WalkSearch search(feed, pathways);
  for (const StopIndex origin : feed.stops.indices()) {
    search.AddWalksFrom(origin, walks);
    if (search.steps() > max_steps) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "pathways.txt: the search for ways between platforms takes over ", max_steps,
          " steps, which is the limit; it was passed at stop ", Quote(feed.stops[origin].id)));
    }
  }
  return walks;
}

}  // namespace hubline
