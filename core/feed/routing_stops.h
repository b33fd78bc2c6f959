// Where change rules name routes or trips, the time to change depends on the vehicle. So such a
// platform is split into one routing stop for each class of trips that the rules tell apart, and
// the engines, which see only routing stops, need to know nothing about the rules.
//
// Invariant: each stop of the feed is the routing stop of the same index, for the trips that no
// rule names there. The further ones follow.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/feed/feed.h"

namespace hubline {

// The platforms that each stop of a feed stands for.
using PlatformLists = IndexedVector<StopIndex, std::vector<StopIndex>>;

class RoutingStops {
 public:
  // The classes come from the rules, not from the calls, as a run can be moved to another platform.
  // Fails with ResourceExhausted if the rules make far too many.
  static absl::StatusOr<RoutingStops> Split(const Feed& feed, const PlatformLists& platforms);

  size_t size() const { return stops_.size(); }
  bool has_splits() const { return stops_.size() > by_platform_.size(); }
  auto indices() const { return stops_.indices(); }

  StopIndex PlatformOf(StopIndex stop) const { return stops_[stop].platform; }

  // In order, so the platform itself comes first.
  std::span<const StopIndex> At(StopIndex platform) const { return by_platform_[platform]; }

  // Where a run of `route` calls. An added run has no trip.
  StopIndex For(StopIndex platform, RouteIndex route, std::optional<TripIndex> trip) const;

  // Whether a rule with `filter` is for the trips that call at `stop`.
  bool Matches(StopIndex stop, const TripFilter& filter) const;

 private:
  struct RoutingStop {
    StopIndex platform;
    TripFilter trips;  // That of a trip holds its route too.
  };

  IndexedVector<StopIndex, RoutingStop> stops_;
  IndexedVector<StopIndex, std::vector<StopIndex>> by_platform_;  // Each sorted by `trips`.
};

}  // namespace hubline
