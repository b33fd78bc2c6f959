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
  return BareWalk{
      true, *time,
      own_.Walk(feed_, from, to, step_free_ ? std::max(most_meters, 1500.0) : most_meters)};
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

std::set<StopIndex> StopsServed(const Trip& trip, bool for_boarding) {
  std::set<StopIndex> stops;
  for (const Call& call : trip.calls) {
    if (&call == (for_boarding ? &trip.calls.back() : &trip.calls.front())) continue;
    if ((for_boarding ? call.pickup : call.drop_off) != BoardingRule::kNone)
      stops.insert(call.stop);
  }
  return stops;
}

// Less than any walk's at one platform.
std::optional<Seconds> BareWalks::LinkTime(StopIndex from, StopIndex to) const {
  const double radius = options_.link_radius_meters;
  if (from == to) return -1;
  if (Meters(feed_.stops[from], feed_.stops[to]).value_or(2 * radius) > radius) return std::nullopt;
  const std::optional<BareWalk> walk = Within(from, to, radius);
  return walk && walk->time <= radius / kMetersPerSecond ? std::optional(walk->time) : std::nullopt;
}

void BareWalks::LinkClosest(const std::set<StopIndex>& alightings,
                            const std::set<StopIndex>& boardings) {
  std::map<Seconds, std::pair<StopIndex, StopIndex>> by_time;
  for (const StopIndex from : alightings) {
    for (const StopIndex to : boardings) {
      if (const auto time = LinkTime(from, to)) by_time.try_emplace(*time, from, to);
    }
  }
  if (!by_time.empty()) line_links_.insert(by_time.begin()->second);
}

void BareWalks::LinkLines() {
  struct Line {
    std::set<StopIndex> boardings;
    std::set<StopIndex> alightings;
  };
  std::map<std::tuple<RouteIndex, StopIndex, StopIndex>, Line> lines;
  for (const Trip& trip : feed_.trips) {
    Line& line = lines[{trip.route, trip.calls.front().stop, trip.calls.back().stop}];
    line.boardings.merge(StopsServed(trip, /*for_boarding=*/true));
    line.alightings.merge(StopsServed(trip, /*for_boarding=*/false));
  }
  for (const auto& [name, line] : lines) {
    for (const auto& [other_name, other] : lines) {
      if (name != other_name) LinkClosest(line.alightings, other.boardings);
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
