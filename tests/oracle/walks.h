// Footpaths and change times, decided afresh for each pair of platforms.
#pragma once

#include <optional>
#include <vector>

#include "core/feed/feed.h"
#include "core/walk/stop_links.h"

namespace hubline::oracle {

// Whether asking for `place` means `platform`, perhaps among others.
bool StandsFor(const Feed& feed, StopIndex place, StopIndex platform);

double MetersBetween(const Coordinates& a, const Coordinates& b);

// For a walk at a journey's end: 0 from a platform to itself, and nothing without a footpath.
std::optional<Seconds> WalkTime(const Feed& feed, const ChangeOptions& options, StopIndex from,
                                StopIndex to);

// What a change rule can know a run by. No rule for a trip or route applies where that is absent.
struct Vehicle {
  std::optional<RouteIndex> route;
  std::optional<TripIndex> trip;
};

// All that bears on changes from one platform to another, or to itself.
class Interchange {
 public:
  Interchange(const Feed& feed, const ChangeOptions& options, StopIndex from, StopIndex to);

  // If not, no two vehicles have a change here.
  bool exists() const { return near_ || !rules_.empty(); }

  // From alighting to boarding. Nothing if there is no such change.
  std::optional<Seconds> TimeFor(const Vehicle& arriving, const Vehicle& leaving) const;

 private:
  bool near_;
  std::vector<ChangeRule> rules_;  // Those for these platforms. The first that applies decides.
  Seconds usual_time_;
};

}  // namespace hubline::oracle
