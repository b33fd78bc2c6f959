#include "core/walk/link_stops.h"

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/feed_limits.h"
#include "core/feed/geometry.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

constexpr Seconds kForbidden = std::numeric_limits<Seconds>::max();

using Rules = std::vector<const ChangeRule*>;

// What a rule says about one change. The greater of two wins.
struct Ruling {
  int specificity = 0;
  int platforms_named = 0;
  Seconds time = 0;

  friend auto operator<=>(const Ruling&, const Ruling&) = default;
};

// One trip counts for more than two routes.
int Specificity(const TripFilter& filter) {
  if (filter.trip) return 3;
  return filter.route ? 1 : 0;
}

Seconds RuledTime(const ChangeRule& rule, Seconds usual_time) {
  switch (rule.type) {
    case ChangeType::kTimed:
      return 0;
    case ChangeType::kMinimumTime:
      return rule.minimum_time.value_or(usual_time);
    case ChangeType::kForbidden:
      return kForbidden;
    case ChangeType::kUsual:
      break;
  }
  return usual_time;
}

// All that bears on getting from one platform to another.
struct PlatformPair {
  StopIndex from;
  StopIndex to;
  std::optional<Seconds> walk;  // If they are near. 0 from a platform to itself.
  Rules rules;

  Ruling RulingOf(const ChangeRule& rule, Seconds usual_time) const {
    return {Specificity(rule.from_trips) + Specificity(rule.to_trips),
            int{from == rule.from} + int{to == rule.to}, RuledTime(rule, usual_time)};
  }

  std::optional<Seconds> Footpath() const {
    if (from == to) return std::nullopt;
    std::optional<Ruling> winner;
    for (const ChangeRule* rule : rules) {
      const Ruling ruling = RulingOf(*rule, 0);
      if (rule->type == ChangeType::kMinimumTime && rule->minimum_time && ruling.specificity == 0) {
        winner = std::max(winner, std::optional(ruling));
      }
    }
    return winner ? winner->time : walk;
  }
};

class Linker {
 public:
  Linker(const Feed& feed, const PlatformLists& platforms, const RoutingStops& routing_stops,
         const StopLocator& locator, const ChangeOptions& options)
      : feed_(feed),
        platforms_(platforms),
        routing_stops_(routing_stops),
        locator_(locator),
        options_(options),
        rules_from_(feed.stops.size()),
        footpaths_(routing_stops.size()),
        changes_(routing_stops.size()) {
    for (const ChangeRule& rule : feed.change_rules) rules_from_[rule.from].push_back(&rule);
    for (const StationWalk& walk : feed.station_walks) pathways_[{walk.from, walk.to}] = walk.time;
  }

  absl::StatusOr<WalksAndChanges> LinkAll() && {
    for (const StopIndex stop : feed_.stops.indices()) {
      if (feed_.stops[stop].kind != StopKind::kPlatform) continue;
      RETURN_IF_ERROR(LinkFrom(stop));
    }
    return WalksAndChanges{StopLinks(footpaths_), StopLinks(changes_)};
  }

 private:
  absl::Status LinkFrom(StopIndex from) {
    for (const StopIndex stop : RuledAs(from)) {
      for (const ChangeRule* rule : rules_from_[stop]) work_ += std::ssize(platforms_[rule->to]);
    }
    if (work_ > kMostChanges) return TooManyChanges(from);
    const std::map<StopIndex, PlatformPair> pairs = PairsFrom(from);
    if (std::ssize(pairs) - 1 > kMostFootpathsPerStop) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "stop ", Quote(feed_.stops[from].id), " has footpaths or change rules to over ",
          kMostFootpathsPerStop,
          " others, which is the limit; check its coordinates, or lower the walk radius"));
    }
    for (const auto& [to, pair] : pairs) {
      work_ += WorkOf(pair);
      if (work_ > kMostChanges) return TooManyChanges(from);
      if (const std::optional<Seconds> time = pair.Footpath()) {
        footpaths_[from].push_back({to, *time});
      }
      for (const StopIndex alighting : routing_stops_.At(from)) AddChanges(pair, alighting);
    }
    return absl::OkStatus();
  }

  absl::Status TooManyChanges(StopIndex stop) const {
    return absl::ResourceExhaustedError(absl::StrCat(
        "footpaths and transfers.txt make over ", kMostChanges,
        " changes, which is the limit; it was passed at stop ", Quote(feed_.stops[stop].id)));
  }

  // The steps that AddChanges takes for all of a pair.
  int64_t WorkOf(const PlatformPair& pair) const {
    const int64_t alightings = std::ssize(routing_stops_.At(pair.from));
    const int64_t boardings = std::ssize(routing_stops_.At(pair.to));
    int64_t work = alightings * boardings;
    for (const ChangeRule* rule : pair.rules) {
      work += alightings - 1;
      work += (rule->from_trips.trip ? 1 : alightings) * (rule->to_trips.trip ? 0 : boardings - 1);
    }
    return work;
  }

  // The stops whose rules hold for a platform: itself, and its station.
  std::vector<StopIndex> RuledAs(StopIndex platform) const {
    const std::optional<StopIndex>& parent = feed_.stops[platform].parent;
    if (parent && feed_.stops[*parent].kind == StopKind::kStation) return {platform, *parent};
    return {platform};
  }

  // By the station's pathways if they join the two, and otherwise in a straight line.
  Seconds WalkTime(StopIndex from, StopIndex to) const {
    if (const auto way = pathways_.find({from, to}); way != pathways_.end()) return way->second;
    const std::optional<Coordinates>& start = feed_.stops[from].coordinates;
    const std::optional<Coordinates>& end = feed_.stops[to].coordinates;
    if (!start || !end) return 0;
    return static_cast<Seconds>(std::ceil(DistanceMeters(*start, *end) / kWalkMetersPerSecond));
  }

  // With the platforms of its station, those within the radius, and those that a rule names.
  std::map<StopIndex, PlatformPair> PairsFrom(StopIndex from) const {
    std::map<StopIndex, PlatformPair> pairs = {{from, {from, from, 0}}};
    const auto add_walk = [&](StopIndex to) {
      if (to != from && feed_.stops[to].kind == StopKind::kPlatform) {
        pairs[to] = {from, to, WalkTime(from, to)};
      }
    };
    std::ranges::for_each(platforms_[RuledAs(from).back()], add_walk);
    const std::optional<Coordinates>& point = feed_.stops[from].coordinates;
    if (const double radius = options_.walk_radius_meters; point && radius > 0) {
      std::ranges::for_each(locator_.Within(*point, radius), add_walk, &NearbyStop::stop);
    }
    for (const StopIndex stop : RuledAs(from)) {
      for (const ChangeRule* rule : rules_from_[stop]) {
        for (const StopIndex to : platforms_[rule->to]) {
          pairs.try_emplace(to, PlatformPair{from, to}).first->second.rules.push_back(rule);
        }
      }
    }
    return pairs;
  }

  void AddChanges(const PlatformPair& pair, StopIndex alighting) {
    const Seconds walk = pair.walk ? *pair.walk : WalkTime(pair.from, pair.to);
    const Seconds usual_time = std::max(walk, options_.min_transfer);
    const std::span<const StopIndex> boardings = routing_stops_.At(pair.to);
    std::vector<std::optional<Ruling>> winners(boardings.size());
    for (const ChangeRule* rule : pair.rules) {
      if (!routing_stops_.Matches(alighting, rule->from_trips)) continue;
      const std::optional ruling(pair.RulingOf(*rule, usual_time));
      for (const StopIndex& boarding : Candidates(pair.to, rule->to_trips)) {
        if (!routing_stops_.Matches(boarding, rule->to_trips)) continue;
        std::optional<Ruling>& winner = winners[&boarding - boardings.data()];
        winner = std::max(winner, ruling);
      }
    }
    for (size_t i = 0; i < boardings.size(); ++i) {
      const std::optional<Ruling>& winner = winners[i];
      if (winner ? winner->time == kForbidden : !pair.walk) continue;
      changes_[alighting].push_back({boardings[i], winner ? winner->time : usual_time});
    }
  }

  // The part of a platform's routing stops that holds all those that match `filter`.
  std::span<const StopIndex> Candidates(StopIndex platform, const TripFilter& filter) const {
    const std::span<const StopIndex> all = routing_stops_.At(platform);
    if (!filter.trip) return all;
    const RouteIndex route = feed_.trips[*filter.trip].route;
    return {&*std::ranges::lower_bound(all, routing_stops_.For(platform, route, filter.trip)), 1};
  }

  const Feed& feed_;
  const PlatformLists& platforms_;
  const RoutingStops& routing_stops_;
  const StopLocator& locator_;
  const ChangeOptions options_;
  absl::flat_hash_map<std::pair<StopIndex, StopIndex>, Seconds> pathways_;
  IndexedVector<StopIndex, Rules> rules_from_;
  IndexedVector<StopIndex, std::vector<Link>> footpaths_;
  IndexedVector<StopIndex, std::vector<Link>> changes_;
  int64_t work_ = 0;  // Each possible change, and each time that a rule is weighed.
};

}  // namespace

absl::StatusOr<WalksAndChanges> LinkStops(const Feed& feed, const PlatformLists& platforms,
                                          const RoutingStops& routing_stops,
                                          const StopLocator& locator,
                                          const ChangeOptions& options) {
  return Linker(feed, platforms, routing_stops, locator, options).LinkAll();
}

}  // namespace hubline
