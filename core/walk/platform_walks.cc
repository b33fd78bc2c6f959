#include "core/walk/platform_walks.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "core/feed/feed_limits.h"
#include "core/text/printable.h"

namespace hubline {

// A ramp or a lift may be far off, however near the platforms are.
constexpr double kLongestWayRoundSteps = 1500;

PlatformWalks::PlatformWalks(const Feed& feed, const StopLocator& locator, const Doors& doors,
                             const ChangeOptions& options)
    : feed_(feed),
      locator_(locator),
      doors_(doors),
      options_(options),
      line_links_(feed.stops.size()) {
  for (const StationWalk& walk : feed.station_walks) pathways_[{walk.from, walk.to}] = &walk;
}

absl::Status PlatformWalks::LinkLines() {
  const double radius = options_.link_radius_meters;
  if (radius <= 0) return absl::OkStatus();
  IndexedVector<StopIndex, bool> has_calls(feed_.stops.size(), false);
  for (const Trip& trip : feed_.trips) {
    for (const Call& call : trip.calls) has_calls[call.stop] = true;
  }
  LinkLists walks(feed_.stops.size());
  for (const StopIndex from : feed_.stops.indices()) {
    const std::optional<Coordinates>& point = feed_.stops[from].coordinates;
    if (!has_calls[from] || !point) continue;
    std::vector<NearbyStop> near = locator_.Within(*point, radius);
    std::erase_if(near, [&](const NearbyStop& other) {
      return other.stop == from || !has_calls[other.stop];
    });
    if (std::ssize(near) > kMostStopsWithinLinkRadius) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "stop ", Quote(feed_.stops[from].id), " has over ", kMostStopsWithinLinkRadius,
          " others within the link radius, which is the limit; check its coordinates, or lower "
          "that radius"));
    }
    WalkFinder finder = Finder(/*step_free=*/false);
    for (const auto [to, meters] : near) {
      const auto pathway = pathways_.find({from, to});
      const std::optional<Seconds> time =
          pathway != pathways_.end() ? pathway->second->time : finder.TimeTo({from}, to, radius);
      if (time && *time <= radius / kWalkMetersPerSecond) walks[from].push_back({to, *time});
    }
  }
  line_links_ = ClosestApproaches(feed_, walks);
  return absl::OkStatus();
}

std::map<StopIndex, PlatformWalk> PlatformWalks::From(StopIndex platform,
                                                      std::span<const StopIndex> siblings,
                                                      std::span<const StopIndex> named) const {
  std::map<StopIndex, PlatformWalk> walks = {{platform, {}}};
  WalkFinder on_foot = Finder(/*step_free=*/false);
  WalkFinder step_free = Finder(/*step_free=*/true);
  // Where the feed vouches for a walk that the streets lack, the map is taken to be wrong.
  const auto add = [&](StopIndex to, bool is_footpath, bool is_vouched_for, double most_meters) {
    if (feed_.stops[to].kind != StopKind::kPlatform || walks.contains(to)) return;
    if (const auto way = pathways_.find({platform, to}); way != pathways_.end()) {
      walks[to] = {is_footpath, way->second->time, way->second->step_free_time};
    } else if (const std::optional<Seconds> time = on_foot.TimeTo({platform}, to, most_meters)) {
      walks[to] = {is_footpath, *time,
                   step_free.TimeTo({platform}, to, std::max(most_meters, kLongestWayRoundSteps))};
    } else if (is_vouched_for) {
      walks[to] = {is_footpath, StraightTime(platform, to), StraightTime(platform, to)};
    }
  };
  for (const StopIndex to : siblings)
    add(to, /*is_footpath=*/true, /*is_vouched_for=*/true, LongestWay(platform, to));
  const std::optional<Coordinates>& point = feed_.stops[platform].coordinates;
  if (const double radius = options_.walk_radius_meters; point && radius > 0) {
    for (const NearbyStop& near : locator_.Within(*point, radius)) {
      add(near.stop, /*is_footpath=*/true, /*is_vouched_for=*/false, LongestWayMeters(radius));
    }
  }
  for (const Link& link : line_links_[platform]) {
    add(link.stop, /*is_footpath=*/true, /*is_vouched_for=*/false,
        LongestWayMeters(options_.link_radius_meters));
  }
  for (const StopIndex to : named)
    add(to, /*is_footpath=*/false, /*is_vouched_for=*/true, LongestWay(platform, to));
  return walks;
}

WalkFinder PlatformWalks::Finder(bool step_free) const {
  return {doors_, options_.detour, {.step_free = step_free}, Direction::kForward};
}

double PlatformWalks::LongestWay(StopIndex from, StopIndex to) const {
  const std::optional<Coordinates>& start = feed_.stops[from].coordinates;
  const std::optional<Coordinates>& end = feed_.stops[to].coordinates;
  return start && end ? std::min(LongestWayMeters(DistanceMeters(*start, *end)), kLongestWalkMeters)
                      : 0;
}

Seconds PlatformWalks::StraightTime(StopIndex from, StopIndex to) const {
  const std::optional<Coordinates>& start = feed_.stops[from].coordinates;
  const std::optional<Coordinates>& end = feed_.stops[to].coordinates;
  if (!start || !end) return 0;
  return static_cast<Seconds>(
      std::ceil(DistanceMeters(*start, *end) * options_.detour / kWalkMetersPerSecond));
}

}  // namespace hubline
