// Footpaths and change times, decided afresh for each pair of platforms.
#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "core/feed/feed.h"
#include "core/walk/stop_links.h"
#include "tests/oracle/ground.h"

namespace hubline::oracle {

// Whether asking for `place` means `platform`, perhaps among others.
bool StandsFor(const Feed& feed, StopIndex place, StopIndex platform);

// Where a trip can be boarded, or else be left.
std::set<StopIndex> StopsServed(const Trip& trip, bool for_boarding);

// Straight lines as they are, and no footpaths for the sake of lines: times that are easy to work
// out.
inline constexpr ChangeOptions kPlainWalks = {.link_radius_meters = 0, .detour = 1};

inline double LongestWay(double radius_meters) { return 1.5 * radius_meters + 300; }

// Between two platforms, leaving the feed's rules aside.
struct BareWalk {
  bool is_near = false;
  Seconds time = 0;
  std::optional<Seconds> own_time;  // In a wheelchair, if the model is for one.

  // A time for those on foot, as it is for this passenger.
  std::optional<Seconds> Own(Seconds stated) const {
    if (!own_time) return std::nullopt;
    return *own_time > time ? std::max(stated, *own_time) : stated;
  }
};

class BareWalks {
 public:
  // `feed` must outlive this.
  BareWalks(const Feed& feed, const ChangeOptions& options, bool step_free);

  BareWalk Between(StopIndex from, StopIndex to) const;

 private:
  std::optional<BareWalk> Within(StopIndex from, StopIndex to, double most_meters) const;
  std::optional<Seconds> LinkTime(StopIndex from, StopIndex to) const;
  void LinkClosest(const std::set<StopIndex>& alightings, const std::set<StopIndex>& boardings);
  void LinkLines();

  const Feed& feed_;
  ChangeOptions options_;
  bool step_free_;
  Ground on_foot_{feed_, options_.detour, false};
  Ground own_{feed_, options_.detour, step_free_};
  std::set<std::pair<StopIndex, StopIndex>> line_links_;
};

// For a walk at a journey's end: 0 from a platform to itself, and nothing without a footpath.
std::optional<Seconds> WalkTime(const Feed& feed, const BareWalk& walk, StopIndex from,
                                StopIndex to);

// What a change rule can know a run by. No rule for a trip or route applies where that is absent.
struct Vehicle {
  std::optional<RouteIndex> route;
  std::optional<TripIndex> trip;
};

// All that bears on changes from one platform to another, or to itself.
class Interchange {
 public:
  Interchange(const Feed& feed, const ChangeOptions& options, const BareWalk& walk, StopIndex from,
              StopIndex to);

  // If not, no two vehicles have a change here.
  bool exists() const { return walk_.is_near || !rules_.empty(); }

  // From alighting to boarding. Nothing if there is no such change.
  std::optional<Seconds> TimeFor(const Vehicle& arriving, const Vehicle& leaving) const;

 private:
  BareWalk walk_;
  std::vector<ChangeRule> rules_;  // Those for these platforms. The first that applies decides.
  Seconds usual_time_;
};

}  // namespace hubline::oracle
