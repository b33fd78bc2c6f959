#include "tests/oracle/walks.h"

#include <algorithm>
#include <cmath>
#include <compare>
#include <functional>
#include <map>
#include <tuple>

namespace hubline::oracle {
namespace {

constexpr double kMetersPerSecond = 1.2;

std::optional<double> Meters(const Stop& from, const Stop& to) {
  if (!from.coordinates || !to.coordinates) return std::nullopt;
  return MetersBetween(*from.coordinates, *to.coordinates);
}

// What a rule says about one pair of platforms. The greatest wins.
struct Ruling {
  int trips_named = 0;
  int routes_named = 0;
  int platforms_named = 0;
  bool forbidden = false;
  Seconds time = 0;

  friend auto operator<=>(const Ruling&, const Ruling&) = default;
};

bool Covers(const Feed& feed, const ChangeRule& rule, StopIndex from, StopIndex to) {
  return StandsFor(feed, rule.from, from) && StandsFor(feed, rule.to, to);
}

bool StatesTime(const ChangeRule& rule) {
  return rule.type == ChangeType::kMinimumTime && rule.minimum_time.has_value();
}

Seconds TimeOf(const ChangeRule& rule, Seconds usual_time) {
  if (rule.type == ChangeType::kTimed) return 0;
  return StatesTime(rule) ? *rule.minimum_time : usual_time;
}

Ruling RulingOf(const Feed& feed, const ChangeRule& rule, Seconds usual_time) {
  Ruling ruling{.forbidden = rule.type == ChangeType::kForbidden, .time = TimeOf(rule, usual_time)};
  for (const TripFilter& filter : {rule.from_trips, rule.to_trips}) {
    if (filter.trip) ++ruling.trips_named;
    if (filter.route) ++ruling.routes_named;
  }
  for (const StopIndex stop : {rule.from, rule.to}) {
    if (feed.stops[stop].kind == StopKind::kPlatform) ++ruling.platforms_named;
  }
  return ruling;
}

bool Admits(const TripFilter& filter, const Vehicle& vehicle) {
  return (!filter.trip || filter.trip == vehicle.trip) &&
         (!filter.route || filter.route == vehicle.route);
}

}  // namespace

bool StandsFor(const Feed& feed, StopIndex place, StopIndex platform) {
  if (feed.stops[platform].kind != StopKind::kPlatform) return false;
  const Stop& stop = feed.stops[place];
  if (stop.kind == StopKind::kPlatform) return place == platform;
  if (stop.kind == StopKind::kStation) return feed.stops[platform].parent == place;
  return stop.parent && StandsFor(feed, *stop.parent, platform);
}

BareWalks::BareWalks(const Feed& feed, const ChangeOptions& options, bool step_free)
    : feed_(feed), options_(options), step_free_(step_free) {
  if (options.link_radius_meters > 0) LinkLines();
}

std::optional<BareWalk> BareWalks::Within(StopIndex from, StopIndex to, double most_meters) const {
  for (const StationWalk& walk : feed_.station_walks) {
    if (walk.from == from && walk.to == to)
      return BareWalk{true, walk.time, step_free_ ? walk.step_free_time : walk.time};
  }
  const std::optional<Seconds> time = on_foot_.Walk(feed_, from, to, most_meters);
  if (!time) return std::nullopt;
  return BareWalk{true, *time, own_.Walk(feed_, from, to, most_meters)};
}

BareWalk BareWalks::Between(StopIndex from, StopIndex to) const {
  if (from == to) return {true, 0, 0};
  const Stop& a = feed_.stops[from];
  const Stop& b = feed_.stops[to];
  const std::optional<double> meters = Meters(a, b);
  const bool are_siblings = a.parent && a.parent == b.parent;
  const double radius = options_.walk_radius_meters;
  std::optional<BareWalk> walk;
  if (!are_siblings && radius > 0 && meters && *meters <= radius)
    walk = Within(from, to, LongestWay(radius));
  if (!are_siblings && !walk && line_links_.contains({from, to}))
    walk = Within(from, to, LongestWay(options_.link_radius_meters));
  if (walk) return *walk;

  const auto straight =
      static_cast<Seconds>(std::ceil(meters.value_or(0) * options_.detour / kMetersPerSecond));
  BareWalk vouched = Within(from, to, meters ? std::min(LongestWay(*meters), 10'000.0) : 0)
                         .value_or(BareWalk{true, straight, straight});
  vouched.is_near = are_siblings;
  return vouched;
}

void BareWalks::LinkLines() {
  struct Line {
    std::set<StopIndex> boardings;
    std::set<StopIndex> alightings;
  };
  std::map<std::tuple<RouteIndex, StopIndex, StopIndex>, Line> lines;
  for (const Trip& trip : feed_.trips) {
    Line& line = lines[{trip.route, trip.calls.front().stop, trip.calls.back().stop}];
    for (const Call& call : trip.calls) {
      if (&call != &trip.calls.back() && call.pickup != BoardingRule::kNone)
        line.boardings.insert(call.stop);
      if (&call != &trip.calls.front() && call.drop_off != BoardingRule::kNone)
        line.alightings.insert(call.stop);
    }
  }
  const double radius = options_.link_radius_meters;
  const auto time_of = [&](StopIndex from, StopIndex to) -> std::optional<Seconds> {
    if (from == to) return -1;
    if (Meters(feed_.stops[from], feed_.stops[to]).value_or(2 * radius) > radius)
      return std::nullopt;
    const std::optional<BareWalk> walk = Within(from, to, radius);
    return walk && walk->time <= radius / kMetersPerSecond ? std::optional(walk->time)
                                                           : std::nullopt;
  };
  for (const auto& [name, line] : lines) {
    for (const auto& [other_name, other] : lines) {
      std::set<std::tuple<Seconds, StopIndex, StopIndex>> approaches;
      for (const StopIndex from : line.alightings) {
        for (const StopIndex to : other.boardings) {
          if (const auto time = time_of(from, to)) approaches.emplace(*time, from, to);
        }
      }
      if (name == other_name || approaches.empty()) continue;
      line_links_.emplace(std::get<1>(*approaches.begin()), std::get<2>(*approaches.begin()));
    }
  }
}

std::optional<Seconds> WalkTime(const Feed& feed, const BareWalk& walk, StopIndex from,
                                StopIndex to) {
  if (from == to) return 0;
  std::optional<Ruling> winner;
  for (const ChangeRule& rule : feed.change_rules) {
    if (!StatesTime(rule) || !Covers(feed, rule, from, to)) continue;
    const Ruling ruling = RulingOf(feed, rule, /*usual_time=*/0);
    if (ruling.trips_named + ruling.routes_named > 0) continue;
    if (!winner || *winner < ruling) winner = ruling;
  }
  if (winner) return walk.Own(winner->time);
  return walk.is_near ? walk.Own(walk.time) : std::nullopt;
}

Interchange::Interchange(const Feed& feed, const ChangeOptions& options, const BareWalk& walk,
                         StopIndex from, StopIndex to)
    : walk_(walk), usual_time_(std::max(walk.time, options.min_transfer)) {
  for (const ChangeRule& rule : feed.change_rules) {
    if (Covers(feed, rule, from, to)) rules_.push_back(rule);
  }
  std::ranges::sort(rules_, std::greater(),
                    [&](const ChangeRule& rule) { return RulingOf(feed, rule, usual_time_); });
}

std::optional<Seconds> Interchange::TimeFor(const Vehicle& arriving, const Vehicle& leaving) const {
  for (const ChangeRule& rule : rules_) {
    if (!Admits(rule.from_trips, arriving) || !Admits(rule.to_trips, leaving)) continue;
    if (rule.type == ChangeType::kForbidden) return std::nullopt;
    return walk_.Own(TimeOf(rule, usual_time_));
  }
  return walk_.is_near ? walk_.Own(usual_time_) : std::nullopt;
}

}  // namespace hubline::oracle
