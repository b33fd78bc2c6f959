#include "core/walk/walk_network.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

Seconds TimeToWalk(double meters, const Walking& walking) {
  return static_cast<Seconds>(std::ceil(meters / walking.meters_per_second));
}

void KeepShortest(Accesses& accesses) {
  std::ranges::sort(accesses, {}, [](const Access& access) {
    return std::pair(access.stop, std::pair(access.walk, access.platform != access.stop));
  });
  accesses.erase(std::ranges::unique(accesses, {}, &Access::stop).begin(), accesses.end());
}

// Each access so far is to a platform.
void AddRoutingStops(const WalkNetwork& walks, Accesses& accesses) {
  const size_t platforms = accesses.size();
  for (size_t i = 0; i < platforms; ++i) {
    const Access access = accesses[i];
    for (const StopIndex stop : walks.routing_stops().At(access.stop).subspan(1)) {
      accesses.push_back({stop, access.walk, access.platform});
    }
  }
}

void AddAccessesOfStop(const WalkNetwork& walks, StopIndex stop, Direction direction,
                       Accesses& accesses) {
  const std::span<const StopIndex> platforms = walks.Platforms(stop);
  for (const StopIndex platform : platforms) {
    accesses.push_back({platform, 0, platform});
    for (const Link& footpath : walks.footpaths().At(platform, direction)) {
      accesses.push_back({footpath.stop, footpath.time, platform});
    }
  }
  if (platforms.size() > 1) KeepShortest(accesses);
}

std::optional<DirectWalk> WalkBetweenPoints(const Coordinates& from, const Coordinates& to,
                                            const Walking& walking) {
  // As far as a first and a last walk could go together.
  const double most_meters = 2 * walking.radius_meters;
  const double northward = (to.latitude - from.latitude) * kRadiansPerDegree * kEarthRadiusMeters;
  if (std::abs(northward) > most_meters + 1) return std::nullopt;
  const double meters = DistanceMeters(from, to);
  if (meters > most_meters) return std::nullopt;
  return DirectWalk{.time = TimeToWalk(meters, walking)};
}

// The shortest of `accesses` that ends at a platform of `stop`.
const Access* ShortestInto(const WalkNetwork& walks, const Accesses& accesses, StopIndex stop) {
  const std::span<const StopIndex> platforms = walks.Platforms(stop);
  const Access* shortest = nullptr;
  for (const Access& access : accesses) {
    if (std::ranges::find(platforms, access.stop) == platforms.end()) continue;
    if (shortest == nullptr || access.walk < shortest->walk) shortest = &access;
  }
  return shortest;
}

std::optional<DirectWalk> WalkPastAStop(const Accesses& origins, const Accesses& destinations) {
  absl::flat_hash_map<StopIndex, Seconds> last_walks;
  for (const Access& last : destinations) last_walks.emplace(last.stop, last.walk);
  std::optional<DirectWalk> shortest;
  for (const Access& first : origins) {
    const auto last = last_walks.find(first.stop);
    if (last == last_walks.end()) continue;
    const Seconds time = first.walk + last->second;
    if (!shortest || time < shortest->time) shortest = DirectWalk{.time = time};
  }
  return shortest;
}

}  // namespace

absl::Status WalkNetwork::Build(const ChangeOptions& options) {
  platforms_.Assign(feed_.stops.size(), {});
  for (const StopIndex index : feed_.stops.indices()) {
    const Stop& stop = feed_.stops[index];
    if (stop.kind != StopKind::kPlatform) continue;
    platforms_[index].push_back(index);
    if (stop.parent && feed_.stops[*stop.parent].kind == StopKind::kStation) {
      platforms_[*stop.parent].push_back(index);
    }
  }
  locator_ = StopLocator(feed_);
  ASSIGN_OR_RETURN(routing_stops_, RoutingStops::Split(feed_, platforms_));
  ASSIGN_OR_RETURN(links_, LinkStops(feed_, platforms_, routing_stops_, locator_, options));
  return absl::OkStatus();
}

// Entrances share their station's list, of which a copy for each could fill the memory.
std::span<const StopIndex> WalkNetwork::Platforms(StopIndex stop) const {
  if (!platforms_[stop].empty()) return platforms_[stop];
  const Stop& place = feed_.stops[stop];
  return platforms_[place.kind == StopKind::kOther ? place.parent.value_or(stop) : stop];
}

std::optional<Seconds> WalkNetwork::WalkInChange(StopIndex from, StopIndex to,
                                                 Time time_for_it) const {
  const std::optional<Seconds> change = changes().Between(from, to);
  if (!change) return std::nullopt;
  const StopIndex start = routing_stops_.PlatformOf(from);
  const StopIndex end = routing_stops_.PlatformOf(to);
  if (start == end) return 0;
  const std::optional<Seconds> footpath = footpaths().Between(start, end);
  return footpath && *footpath <= std::max<Time>(time_for_it, *change) ? footpath : change;
}

Accesses WalkNetwork::AccessesAt(StopIndex platform) const {
  Accesses accesses = {{platform, 0, platform}};
  AddRoutingStops(*this, accesses);
  return accesses;
}

Accesses WalkNetwork::AccessesOf(const Place& place, Direction direction,
                                 const Walking& walking) const {
  Accesses accesses;
  if (const auto* stop = std::get_if<StopIndex>(&place)) {
    AddAccessesOfStop(*this, *stop, direction, accesses);
  } else if (const auto* point = std::get_if<Coordinates>(&place)) {
    for (const NearbyStop& nearby : locator().Within(*point, walking.radius_meters)) {
      if (feed_.stops[nearby.stop].kind != StopKind::kPlatform) continue;
      accesses.push_back({nearby.stop, TimeToWalk(nearby.meters, walking)});
    }
  } else {
    for (const ListedStop& listed : std::get<StopList>(place)) {
      for (const StopIndex platform : Platforms(listed.stop)) {
        accesses.push_back({platform, listed.time});
      }
    }
    KeepShortest(accesses);
  }
  AddRoutingStops(*this, accesses);
  return accesses;
}

bool WalkNetwork::ShareAStop(const Place& a, const Place& b) const {
  const auto* first = std::get_if<StopIndex>(&a);
  const auto* second = std::get_if<StopIndex>(&b);
  if (first == nullptr || second == nullptr) return false;
  const std::span<const StopIndex> platforms = Platforms(*first);
  return std::ranges::find_first_of(platforms, Platforms(*second)) != platforms.end();
}

std::optional<DirectWalk> WalkNetwork::WalkBetween(JourneyEnd origin, JourneyEnd destination,
                                                   const Walking& walking) const {
  if (const auto* stop = std::get_if<StopIndex>(&destination.place)) {
    const Access* access = ShortestInto(*this, origin.accesses, *stop);
    if (access == nullptr) return std::nullopt;
    return DirectWalk{access->platform, access->stop, access->walk};
  }
  if (const auto* stop = std::get_if<StopIndex>(&origin.place)) {
    const Access* access = ShortestInto(*this, destination.accesses, *stop);
    if (access == nullptr) return std::nullopt;
    return DirectWalk{access->stop, std::nullopt, access->walk};
  }
  const auto* from = std::get_if<Coordinates>(&origin.place);
  const auto* to = std::get_if<Coordinates>(&destination.place);
  if (from != nullptr && to != nullptr) return WalkBetweenPoints(*from, *to, walking);
  return WalkPastAStop(origin.accesses, destination.accesses);
}

}  // namespace hubline
