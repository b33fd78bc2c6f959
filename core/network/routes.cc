#include "core/network/routes.h"

#include <algorithm>
#include <functional>
#include <map>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "core/feed/shapes.h"
#include "core/network/fold_name.h"

namespace hubline {
namespace {

// Pads each number with zeros, so that 9 sorts before 10.
std::string NaturalKey(std::string_view name) {
  constexpr size_t kDigits = 10;
  std::string key;
  for (size_t start = 0; start < name.size();) {
    size_t end = start;
    while (end < name.size() && absl::ascii_isdigit(name[end])) ++end;
    if (end > start) key.append(kDigits - std::min(kDigits, end - start), '0');
    end = std::max(end, start + 1);
    key += name.substr(start, end - start);
    start = end;
  }
  return key;
}

template <typename T>
bool IsAllowed(const std::vector<T>& allowed, T value) {
  return allowed.empty() || std::ranges::find(allowed, value) != allowed.end();
}

std::string_view SignOf(const Feed& feed, const Trip& trip) {
  if (!trip.headsign.empty()) return trip.headsign;
  if (!trip.call_headsigns.empty() && !feed.headsigns[trip.call_headsigns.front()].empty()) {
    return feed.headsigns[trip.call_headsigns.front()];
  }
  const Stop& terminus = feed.stops[trip.calls.back().stop];
  return terminus.name.empty() ? terminus.id : terminus.name;
}

// The first of the trips whose value of `key_of` has the most starts.
template <typename KeyOf>
TripIndex MostUsual(const Schedule& schedule, std::span<const TripIndex> trips, KeyOf key_of) {
  std::map<decltype(key_of(TripIndex())), size_t> starts;
  for (const TripIndex trip : trips) starts[key_of(trip)] += schedule.StartsOf(trip).size();
  return *std::ranges::max_element(trips, {}, [&](TripIndex trip) { return starts[key_of(trip)]; });
}

RouteVariant MakeVariant(const Schedule& schedule, std::span<const TripIndex> trips) {
  const Feed& feed = schedule.feed();
  const auto cut_of = [&](TripIndex trip) { return CutOf(feed, trip); };
  const auto sign_of = [&](TripIndex trip) { return SignOf(feed, feed.trips[trip]); };
  RouteVariant variant{MostUsual(schedule, trips, cut_of),
                       std::string(sign_of(MostUsual(schedule, trips, sign_of)))};
  for (const TripIndex trip : trips) variant.starts += std::ssize(schedule.StartsOf(trip));
  return variant;
}

}  // namespace

std::vector<RouteIndex> FindRoutes(const Feed& feed, const RouteQuery& query) {
  IndexedVector<RouteIndex, bool> has_trip(feed.routes.size(), false);
  for (const Trip& trip : feed.trips) has_trip[trip.route] = true;
  const std::string wanted = FoldName(query.name);
  if (wanted.empty() && !query.name.empty()) return {};

  std::vector<std::tuple<bool, uint32_t, std::string, RouteIndex>> ranked;
  for (const RouteIndex index : feed.routes.indices()) {
    const Route& route = feed.routes[index];
    if (!has_trip[index] || !IsAllowed(query.agencies, route.agency) ||
        !IsAllowed(query.modes, ModeOf(route.type))) {
      continue;
    }
    const std::string short_name = FoldName(route.short_name);
    const std::string long_name = FoldName(route.long_name);
    if (short_name.find(wanted) == std::string::npos &&
        long_name.find(wanted) == std::string::npos) {
      continue;
    }
    ranked.emplace_back(!route.sort_order, route.sort_order.value_or(0),
                        NaturalKey(short_name.empty() ? long_name : short_name), index);
  }
  std::ranges::sort(ranked);
  std::vector<RouteIndex> routes;
  routes.reserve(ranked.size());
  for (const auto& rank : ranked) routes.push_back(std::get<RouteIndex>(rank));
  return routes;
}

std::vector<std::vector<TripIndex>> TripsOfRoutes(const Feed& feed,
                                                  std::span<const RouteIndex> routes) {
  std::vector<std::vector<TripIndex>> trips(routes.size());
  IndexedVector<RouteIndex, std::vector<TripIndex>*> lists(feed.routes.size(), nullptr);
  for (size_t i = 0; i < routes.size(); ++i) lists[routes[i]] = &trips[i];
  for (const TripIndex trip : feed.trips.indices()) {
    if (std::vector<TripIndex>* list = lists[feed.trips[trip].route]) list->push_back(trip);
  }
  return trips;
}

std::vector<RouteVariant> VariantsOf(const Schedule& schedule, std::span<const TripIndex> trips) {
  std::map<std::pair<std::optional<int>, std::vector<StopIndex>>, std::vector<TripIndex>> groups;
  for (const TripIndex index : trips) {
    const Trip& trip = schedule.feed().trips[index];
    std::vector<StopIndex> stops(trip.calls.size());
    std::ranges::transform(trip.calls, stops.begin(), &Call::stop);
    groups[{trip.direction, std::move(stops)}].push_back(index);
  }
  std::vector<RouteVariant> variants;
  variants.reserve(groups.size());
  for (const auto& [key, group] : groups) variants.push_back(MakeVariant(schedule, group));
  std::ranges::stable_sort(variants, std::greater(), &RouteVariant::starts);
  return variants;
}

std::vector<RouteVariant> MainVariants(const Feed& feed, std::span<const RouteVariant> variants) {
  struct Side {
    int64_t starts = 0;
    absl::flat_hash_set<StopIndex> reached;
  };
  std::map<std::optional<int>, Side> sides;
  for (const RouteVariant& variant : variants) {
    sides[feed.trips[variant.model].direction].starts += variant.starts;
  }
  std::vector<RouteVariant> chosen;
  for (const RouteVariant& variant : variants) {
    const Trip& trip = feed.trips[variant.model];
    Side& side = sides[trip.direction];
    const size_t reached_before = side.reached.size();
    if (reached_before > 0 && 10 * variant.starts < side.starts) continue;
    for (const Call& call : trip.calls) side.reached.insert(call.stop);
    if (side.reached.size() > reached_before) chosen.push_back(variant);
  }
  return chosen;
}

}  // namespace hubline
