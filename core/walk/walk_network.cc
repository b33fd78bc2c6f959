#include "core/walk/walk_network.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

void KeepShortest(Accesses& accesses) {
  std::ranges::sort(accesses, {}, [](const Access& access) {
    return std::pair(access.stop, std::pair(access.walk, access.platform != access.stop));
  });
  accesses.erase(std::ranges::unique(accesses, {}, &Access::stop).begin(), accesses.end());
}

// Each access so far is to a platform.
void AddRoutingStops(const WalkNetwork& walks, Accesses& accesses) {
  if (!walks.routing_stops().has_splits()) return;
  const size_t platforms = accesses.size();
  for (size_t i = 0; i < platforms; ++i) {
    const Access access = accesses[i];
    for (const StopIndex stop : walks.routing_stops().At(access.stop).subspan(1)) {
      accesses.push_back({stop, access.walk, access.platform});
    }
  }
}

void AddAccessesOfStop(const WalkNetwork& walks, StopIndex stop, Direction direction,
                       bool step_free, Accesses& accesses) {
  const std::span<const StopIndex> platforms = walks.Platforms(stop);
  for (const StopIndex platform : platforms) {
    accesses.push_back({platform, 0, platform});
    for (const Link& footpath : walks.footpaths(step_free).At(platform, direction)) {
      accesses.push_back({footpath.stop, footpath.time, platform});
    }
  }
  if (platforms.size() > 1) KeepShortest(accesses);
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

std::optional<DirectWalk> WalkByAccesses(const WalkNetwork& walks, JourneyEnd origin,
                                         JourneyEnd destination) {
  if (const auto* stop = std::get_if<StopIndex>(&destination.place)) {
    const Access* access = ShortestInto(walks, origin.accesses, *stop);
    if (access == nullptr) return std::nullopt;
    return DirectWalk{access->platform, access->stop, access->walk};
  }
  if (const auto* stop = std::get_if<StopIndex>(&origin.place)) {
    const Access* access = ShortestInto(walks, destination.accesses, *stop);
    if (access == nullptr) return std::nullopt;
    return DirectWalk{access->stop, std::nullopt, access->walk};
  }
  return WalkPastAStop(origin.accesses, destination.accesses);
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
  doors_.emplace(feed_);
  detour_ = options.detour;
  for (const StationWalk& walk : feed_.station_walks) inside_.insert({walk.from, walk.to});
  FindServed();
  PlatformWalks walks(feed_, locator_, *doors_, options);
  RETURN_IF_ERROR(walks.LinkLines());
  ASSIGN_OR_RETURN(links_,
                   LinkStops(feed_, platforms_, routing_stops_, walks, options.min_transfer));
  return absl::OkStatus();
}

void WalkNetwork::FindServed() {
  auto& [boarded, left] = served_;
  boarded.Assign(feed_.stops.size(), false);
  left.Assign(feed_.stops.size(), false);
  for (const Trip& trip : feed_.trips) {
    for (size_t i = 1; i < trip.calls.size(); ++i) {
      if (trip.calls[i - 1].pickup != BoardingRule::kNone) boarded[trip.calls[i - 1].stop] = true;
      if (trip.calls[i].drop_off != BoardingRule::kNone) left[trip.calls[i].stop] = true;
    }
  }
}

StreetCoverage WalkNetwork::CountCoverage() const {
  StreetCoverage coverage;
  const auto is_on_map = [&](const Door& door) {
    return doors_->SpotOf(door.stop).on_foot.has_value();
  };
  for (const StopIndex stop : feed_.stops.indices()) {
    if (feed_.stops[stop].kind != StopKind::kPlatform) continue;
    ++(std::ranges::any_of(doors_->Of(stop, Direction::kForward), is_on_map) ? coverage.linked
                                                                             : coverage.unlinked);
  }
  return coverage;
}

// Entrances share their station's list, of which a copy for each could fill the memory.
std::span<const StopIndex> WalkNetwork::Platforms(StopIndex stop) const {
  if (!platforms_[stop].empty()) return platforms_[stop];
  const Stop& place = feed_.stops[stop];
  return platforms_[place.kind == StopKind::kOther ? place.parent.value_or(stop) : stop];
}

std::optional<Seconds> WalkNetwork::WalkInChange(StopIndex from, StopIndex to, Time time_for_it,
                                                 bool step_free) const {
  const std::optional<Seconds> change = changes(step_free).Between(from, to);
  if (!change) return std::nullopt;
  const StopIndex start = routing_stops_.PlatformOf(from);
  const StopIndex end = routing_stops_.PlatformOf(to);
  if (start == end) return 0;
  const std::optional<Seconds> footpath = footpaths(step_free).Between(start, end);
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
    AddAccessesOfStop(*this, *stop, direction, walking.step_free, accesses);
  } else if (const auto* point = std::get_if<Coordinates>(&place)) {
    accesses = AccessesOfPoint(*point, direction, walking);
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

Accesses WalkNetwork::AccessesAround(const Coordinates& point, double radius_meters,
                                     WalkFinder& finder) const {
  const std::vector<NearbyStop> stops = locator_.Within(point, radius_meters);
  Accesses accesses;
  accesses.reserve(stops.size());
  const WalkEnd here{.point = point};
  for (const NearbyStop& nearby : stops) {
    std::optional<Seconds> time;
    if (doors_->IsPlain(nearby.stop)) time = finder.TimeOverPlain(nearby.meters);
    if (!time && feed_.stops[nearby.stop].kind == StopKind::kPlatform) {
      time = finder.TimeTo(here, nearby.stop, LongestWayMeters(radius_meters));
    }
    if (time) accesses.push_back({nearby.stop, *time});
  }
  return accesses;
}

Accesses WalkNetwork::AccessesOfPoint(const Coordinates& point, Direction direction,
                                      const Walking& walking) const {
  WalkFinder finder = Finder(walking, direction);
  Accesses accesses = AccessesAround(point, walking.radius_meters, finder);
  const auto is_served = [&](const Access& access) {
    return IsServed(access.stop, direction) &&
           !(walking.step_free && WheelchairAt(feed_, access.stop) == Provision::kNo);
  };
  if (!walking.radius_meters.is_automatic() || std::ranges::any_of(accesses, is_served))
    return accesses;

  Accesses wider = AccessesAround(point, kWidestWalkRadius, finder);
  wider.erase(std::ranges::partition(wider, is_served).begin(), wider.end());
  std::ranges::sort(wider, {},
                    [](const Access& access) { return std::pair(access.walk, access.stop); });
  accesses.insert(accesses.end(), wider.begin(),
                  wider.begin() + std::min(wider.size(), kPlatformsAfterWidening));
  return accesses;
}

bool WalkNetwork::ReachesService(const Accesses& accesses, Direction direction) const {
  return std::ranges::any_of(accesses, [&](const Access& access) {
    return IsServed(routing_stops_.PlatformOf(access.stop), direction);
  });
}

std::optional<NearbyStop> WalkNetwork::NearestServed(const Coordinates& point,
                                                     Direction direction) const {
  constexpr double kHalfwayRound = 180 * kMetersPerDegree;
  for (int widening = 1; widening * kWidestWalkRadius < 8 * kHalfwayRound; widening *= 8) {
    std::vector<NearbyStop> stops = locator_.Within(point, widening * kWidestWalkRadius);
    std::erase_if(stops,
                  [&](const NearbyStop& nearby) { return !IsServed(nearby.stop, direction); });
    if (!stops.empty()) return std::ranges::min(stops, {}, &NearbyStop::meters);
  }
  return std::nullopt;
}

bool WalkNetwork::ShareAStop(const Place& a, const Place& b) const {
  const auto* first = std::get_if<StopIndex>(&a);
  const auto* second = std::get_if<StopIndex>(&b);
  if (first == nullptr || second == nullptr) return false;
  const std::span<const StopIndex> platforms = Platforms(*first);
  return std::ranges::find_first_of(platforms, Platforms(*second)) != platforms.end();
}

std::optional<DirectWalk> WalkNetwork::WalkBetween(JourneyEnd origin, JourneyEnd destination,
                                                   const Walking& walking,
                                                   WalkFinder& finder) const {
  const auto is_point = [](JourneyEnd end) {
    return std::holds_alternative<Coordinates>(end.place);
  };
  const auto between = [&](double radius) {
    return QuickestBetween(origin.place, destination.place, radius, LongestWayMeters(radius),
                           finder);
  };
  const bool is_usual = walking.radius_meters.is_automatic();
  if (is_point(origin) && is_point(destination)) return between(WalkAloneRadius(walking));

  std::optional<DirectWalk> best = WalkByAccesses(*this, origin, destination);
  if (is_usual && (is_point(origin) || is_point(destination))) {
    const std::optional<DirectWalk> longer = between(kUsualWalkAloneMeters);
    if (longer && (!best || longer->time < best->time)) best = longer;
  }
  return best;
}

std::optional<DirectWalk> WalkNetwork::LongWalk(const Place& from, const Place& to,
                                                const Walking& walking) const {
  const Accesses footpaths = std::holds_alternative<StopIndex>(from)
                                 ? AccessesOf(from, Direction::kForward, walking)
                                 : Accesses();
  if (const auto* stop = std::get_if<StopIndex>(&to)) {
    // A footpath knows the station's pathways, and the times that the feed states.
    // Its time is for the usual speed, and a quick walker cannot hurry a lift.
    const Access* const access = ShortestInto(*this, footpaths, *stop);
    const double slowness = kWalkMetersPerSecond / walking.meters_per_second;
    if (access != nullptr &&
        (slowness >= 1 || inside_.contains({access->platform.value(), access->stop}))) {
      return DirectWalk{access->platform, access->stop,
                        static_cast<Seconds>(std::ceil(access->walk * std::max(slowness, 1.0)))};
    }
  }
  WalkFinder finder = Finder(walking);
  return QuickestBetween(from, to, kLongestWalkMeters, kLongestWalkMeters, finder);
}

std::optional<WalkCourse> WalkNetwork::CourseOf(const WalkEnd& from, const WalkEnd& to,
                                                const Walking& walking) const {
  if (!from.point || !to.point) return std::nullopt;
  const double straight = DistanceMeters(*from.point, *to.point);
  const WalkCourse guess{straight * detour_};
  if (feed_.streets == nullptr && feed_.entrance_walks.empty()) return guess;
  if (from.stop && to.stop && (from.stop == to.stop || inside_.contains({*from.stop, *to.stop})))
    return guess;

  // The search starts at a point, since the table leads from junctions to doors.
  const bool is_backward = from.stop && !to.stop;
  WalkFinder finder = Finder(walking, is_backward ? Direction::kBackward : Direction::kForward);
  const double most_meters = LongestWayMeters(
      from.stop && to.stop ? std::max(straight, kWidestWalkRadius) : kLongestWalkMeters);
  const std::optional<FoundWalk> found =
      finder.Find(is_backward ? to : from, is_backward ? from : to, most_meters);
  if (!found) return guess;
  return WalkCourse{DistanceMeters(*from.point, found->from.point) + found->meters +
                        DistanceMeters(found->to.point, *to.point),
                    found};
}

// None for a list of stops.
std::vector<WalkEnd> WalkNetwork::EndsOf(const Place& place) const {
  std::vector<WalkEnd> ends;
  if (const auto* point = std::get_if<Coordinates>(&place)) ends.push_back({.point = *point});
  if (const auto* stop = std::get_if<StopIndex>(&place)) {
    for (const StopIndex platform : Platforms(*stop)) {
      if (feed_.stops[platform].coordinates)
        ends.push_back({platform, feed_.stops[platform].coordinates});
    }
  }
  return ends;
}

std::optional<DirectWalk> WalkNetwork::QuickestBetween(const Place& from, const Place& to,
                                                       double radius_meters, double most_meters,
                                                       WalkFinder& finder) const {
  std::optional<DirectWalk> best;
  const std::vector<WalkEnd> ends = EndsOf(to);
  for (const WalkEnd& start : EndsOf(from)) {
    for (const WalkEnd& end : ends) {
      if (DistanceMeters(start.point.value(), end.point.value()) > radius_meters) continue;
      const std::optional<FoundWalk> walk = finder.Find(start, end, most_meters);
      if (walk && (!best || walk->time < best->time)) best = {start.stop, end.stop, walk->time};
    }
  }
  return best;
}

}  // namespace hubline
