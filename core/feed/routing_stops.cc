#include "core/feed/routing_stops.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/feed/feed_limits.h"

namespace hubline {

absl::StatusOr<RoutingStops> RoutingStops::Split(const Feed& feed, const PlatformLists& platforms) {
  std::set<std::pair<StopIndex, TripFilter>> classes;
  const auto add = [&](StopIndex stop, TripFilter filter) {
    if (filter.trip) filter.route = feed.trips[*filter.trip].route;
    if (!filter.route) return;
    for (const StopIndex platform : platforms[stop]) classes.emplace(platform, filter);
  };
  for (const ChangeRule& rule : feed.change_rules) {
    add(rule.from, rule.from_trips);
    add(rule.to, rule.to_trips);
    if (std::ssize(classes) > kMostNamedCalls) {
      return absl::ResourceExhaustedError(
          absl::StrCat("transfers.txt names over ", kMostNamedCalls,
                       " pairs of a platform and a route or trip, which is the limit"));
    }
  }

  RoutingStops split;
  for (const StopIndex stop : feed.stops.indices()) {
    split.by_platform_.Add({split.stops_.Add({.platform = stop})});
  }
  for (const auto& [platform, trips] : classes) {
    split.by_platform_[platform].push_back(split.stops_.Add({platform, trips}));
  }
  return split;
}

StopIndex RoutingStops::For(StopIndex platform, RouteIndex route,
                            std::optional<TripIndex> trip) const {
  const std::vector<StopIndex>& candidates = by_platform_[platform];
  if (candidates.size() == 1) return platform;
  const auto trips_of = [&](StopIndex stop) { return stops_[stop].trips; };
  for (const TripFilter& wanted : {TripFilter{route, trip}, TripFilter{route, std::nullopt}}) {
    const auto found = std::ranges::lower_bound(candidates, wanted, {}, trips_of);
    if (found != candidates.end() && trips_of(*found) == wanted) return *found;
  }
  return platform;
}

bool RoutingStops::Matches(StopIndex stop, const TripFilter& filter) const {
  const TripFilter& own = stops_[stop].trips;
  if (filter.trip) return own.trip == filter.trip;
  return !filter.route || own.route == filter.route;
}

}  // namespace hubline
