#include "core/walk/link_stops.h"

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/feed_limits.h"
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
  bool timed = false;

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
  PlatformWalk walk;
  Rules rules;

  Ruling RulingOf(const ChangeRule& rule, Seconds usual_time) const {
    return {Specificity(rule.from_trips) + Specificity(rule.to_trips),
            int{from == rule.from} + int{to == rule.to}, RuledTime(rule, usual_time),
            rule.type == ChangeType::kTimed};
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
    if (winner) return winner->time;
    return walk.is_footpath ? std::optional(walk.time) : std::nullopt;
  }

  // A stated time is for those on foot. It cannot make up for a longer way round the steps.
  std::optional<Seconds> StepFree(Seconds time) const {
    if (!walk.step_free_time) return std::nullopt;
    return *walk.step_free_time > walk.time ? std::max(time, *walk.step_free_time) : time;
  }
};

absl::Status TooManyFootpaths(const Feed& feed, StopIndex platform) {
  return absl::ResourceExhaustedError(
      absl::StrCat("stop ", Quote(feed.stops[platform].id),
                   " has footpaths or change rules to over ", kMostFootpathsPerStop,
                   " others, which is the limit; check its coordinates, or lower the walk radius"));
}

// Links as they are gathered.
struct BothLists {
  explicit BothLists(size_t stops) : on_foot(stops), step_free(stops) {}

  void Add(const PlatformPair& pair, StopIndex from, Link link, bool with_step_free) {
    on_foot[from].push_back(link);
    const std::optional<Seconds> time = with_step_free ? pair.StepFree(link.time) : std::nullopt;
    if (time) step_free[from].push_back({link.stop, *time});
  }

  LinkLists on_foot;
  LinkLists step_free;
};

class Linker {
 public:
  Linker(const Feed& feed, const PlatformLists& platforms, const RoutingStops& routing_stops,
         const PlatformWalks& walks, Seconds min_transfer)
      : feed_(feed),
        platforms_(platforms),
        routing_stops_(routing_stops),
        walks_(walks),
        min_transfer_(min_transfer),
        rules_from_(feed.stops.size()),
        footpaths_(routing_stops.size()),
        changes_(routing_stops.size()) {
    for (const ChangeRule& rule : feed.change_rules) rules_from_[rule.from].push_back(&rule);
  }

  absl::StatusOr<LinkedStops> LinkAll() && {
    for (const StopIndex stop : feed_.stops.indices()) {
      if (feed_.stops[stop].kind != StopKind::kPlatform) continue;
      RETURN_IF_ERROR(LinkFrom(stop));
    }
    LinkedStops linked{{StopLinks(footpaths_.on_foot), StopLinks(changes_.on_foot)}};
    if (knows_steps_)
      linked.step_free = {StopLinks(footpaths_.step_free), StopLinks(changes_.step_free)};
    linked.timed = std::move(timed_);
    return linked;
  }

 private:
  absl::Status LinkFrom(StopIndex from) {
    for (const StopIndex stop : RuledAs(from)) {
      for (const ChangeRule* rule : rules_from_[stop]) work_ += std::ssize(platforms_[rule->to]);
    }
    if (work_ > kMostChanges) return TooManyChanges(from);
    const std::map<StopIndex, PlatformPair> pairs = PairsFrom(from);
    if (std::ssize(pairs) - 1 > kMostFootpathsPerStop) return TooManyFootpaths(feed_, from);
    for (const auto& [to, pair] : pairs) {
      work_ += WorkOf(pair);
      if (work_ > kMostChanges) return TooManyChanges(from);
      if (const std::optional<Seconds> time = pair.Footpath()) {
        footpaths_.Add(pair, from, {to, *time}, knows_steps_);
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

  std::map<StopIndex, PlatformPair> PairsFrom(StopIndex from) const {
    std::map<StopIndex, Rules> rules;
    std::vector<StopIndex> named;
    for (const StopIndex stop : RuledAs(from)) {
      for (const ChangeRule* rule : rules_from_[stop]) {
        for (const StopIndex to : platforms_[rule->to]) {
          if (rules[to].empty()) named.push_back(to);
          rules[to].push_back(rule);
        }
      }
    }
    std::map<StopIndex, PlatformPair> pairs;
    for (const auto& [to, walk] : walks_.From(from, platforms_[RuledAs(from).back()], named)) {
      pairs[to] = {from, to, walk, std::move(rules[to])};
    }
    return pairs;
  }

  void AddChanges(const PlatformPair& pair, StopIndex alighting) {
    const Seconds usual_time = std::max(pair.walk.time, min_transfer_);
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
      if (winner ? winner->time == kForbidden : !pair.walk.is_footpath) continue;
      if (winner && winner->timed) timed_.emplace(alighting, boardings[i]);
      changes_.Add(pair, alighting, {boardings[i], winner ? winner->time : usual_time},
                   knows_steps_);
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
  const PlatformWalks& walks_;
  const Seconds min_transfer_;
  const bool knows_steps_ =
      feed_.streets != nullptr || !feed_.station_walks.empty() || !feed_.entrance_walks.empty();
  IndexedVector<StopIndex, Rules> rules_from_;
  BothLists footpaths_;
  BothLists changes_;
  absl::flat_hash_set<std::pair<StopIndex, StopIndex>> timed_;
  int64_t work_ = 0;  // Each possible change, and each time that a rule is weighed.
};

}  // namespace

absl::StatusOr<LinkedStops> LinkStops(const Feed& feed, const PlatformLists& platforms,
                                      const RoutingStops& routing_stops, const PlatformWalks& walks,
                                      Seconds min_transfer) {
  return Linker(feed, platforms, routing_stops, walks, min_transfer).LinkAll();
}

}  // namespace hubline
