// Every walk: from and to a place, in a change, and the walk alone. Immutable once built.
#pragma once

#include <optional>
#include <span>

#include "absl/container/flat_hash_set.h"
#include "core/walk/link_stops.h"
#include "core/walk/walk_trace.h"

namespace hubline {

// How a walk that a journey takes goes.
struct WalkCourse {
  double meters = 0;
  std::optional<FoundWalk> outside;  // Its part from door to door, unless it is a straight guess.
};

// How far apart two points may lie, in a straight line, for a walk alone. With a hard radius, that
// is as far as a first and a last walk could go together.
inline double WalkAloneRadius(const Walking& walking) {
  return walking.radius_meters.is_automatic() ? kUsualWalkAloneMeters : 2 * walking.radius_meters;
}

// Platforms, by whether they join the streets.
struct StreetCoverage {
  int64_t linked = 0;
  int64_t unlinked = 0;
};

class WalkNetwork {
 public:
  // `feed` must outlive this.
  explicit WalkNetwork(const Feed& feed) : feed_(feed) {}

  // First this, once. Fails with ResourceExhausted past a limit of feed_limits.h.
  absl::Status Build(const ChangeOptions& options);

  const RoutingStops& routing_stops() const { return routing_stops_; }
  const StopLocator& locator() const { return locator_; }
  const Doors& doors() const { return *doors_; }
  const StopLinks& footpaths(bool step_free = false) const { return LinksFor(step_free).footpaths; }
  const StopLinks& changes(bool step_free = false) const { return LinksFor(step_free).changes; }
  bool IsTimedTransfer(StopIndex from, StopIndex to) const {
    return !links_.timed.empty() && links_.timed.contains({from, to});
  }
  StreetCoverage CountCoverage() const;
  std::span<const StopIndex> Platforms(StopIndex stop) const;

  // The routing stops of a platform, with no walk.
  Accesses AccessesAt(StopIndex platform) const;

  // Forward: the ways from `place` to a first ride. Backward: those from a last ride to `place`.
  Accesses AccessesOf(const Place& place, Direction direction, const Walking& walking = {}) const;

  // A finder for AccessesAround, or for the walks alone from one origin.
  WalkFinder Finder(const Walking& walking, Direction direction = Direction::kForward) const {
    return {*doors_, detour_, walking, direction};
  }

  // The platforms within a hard radius of a point, without their further routing stops.
  Accesses AccessesAround(const Coordinates& point, double radius_meters, WalkFinder& finder) const;

  // Whether a trip can be boarded, or backward be left, at any of them.
  bool ReachesService(const Accesses& accesses, Direction direction) const;

  // The nearest at which a trip can be boarded, or backward be left, at any distance.
  std::optional<NearbyStop> NearestServed(const Coordinates& point, Direction direction) const;

  // Whether both are stops, and stand for a common platform.
  bool ShareAStop(const Place& a, const Place& b) const;

  // The shortest, if there is any. Unless one is a point, the two then share an access stop.
  // `finder` is for `walking`, and forward.
  std::optional<DirectWalk> WalkBetween(JourneyEnd origin, JourneyEnd destination,
                                        const Walking& walking, WalkFinder& finder) const;

  // The quickest of at most kLongestWalkMeters between two places, each a stop or a point.
  std::optional<DirectWalk> LongWalk(const Place& from, const Place& to,
                                     const Walking& walking) const;

  // For a walk that the other methods have found. Nothing if an end has no coordinates.
  std::optional<WalkCourse> CourseOf(const WalkEnd& from, const WalkEnd& to,
                                     const Walking& walking) const;

  // The time on foot in a change between two routing stops, or nothing if there is no such change.
  // It is the footpath's. But transfers.txt can allow a change that has no footpath, or in less
  // time: if the footpath then takes longer than the `time_for_it`, the walk takes the change time.
  std::optional<Seconds> WalkInChange(StopIndex from, StopIndex to, Time time_for_it,
                                      bool step_free = false) const;

 private:
  const WalksAndChanges& LinksFor(bool step_free) const {
    return step_free && links_.step_free ? *links_.step_free : links_.on_foot;
  }
  bool IsServed(StopIndex platform, Direction direction) const {
    return served_[static_cast<size_t>(direction)][platform];
  }
  void FindServed();
  Accesses AccessesOfPoint(const Coordinates& point, Direction direction,
                           const Walking& walking) const;
  std::vector<WalkEnd> EndsOf(const Place& place) const;
  std::optional<DirectWalk> QuickestBetween(const Place& from, const Place& to,
                                            double radius_meters, double most_meters,
                                            WalkFinder& finder) const;

  const Feed& feed_;
  PlatformLists platforms_;
  StopLocator locator_;
  RoutingStops routing_stops_;
  std::optional<Doors> doors_;
  double detour_ = 1;
  absl::flat_hash_set<std::pair<StopIndex, StopIndex>> inside_;  // Platforms that pathways join.
  std::array<IndexedVector<StopIndex, bool>, 2> served_;         // By direction.
  LinkedStops links_;
};

}  // namespace hubline
