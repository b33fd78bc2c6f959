// What a passenger will not or cannot do. Labels do not encode any of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "core/feed/modes.h"
#include "core/journey/journey.h"
#include "core/timetable/timetable.h"

namespace hubline {

// Many feeds say nothing about wheelchairs or bikes, so a passenger chooses what silence means.
enum class Need : uint8_t { kNone, kNotRuledOut, kConfirmed };

inline constexpr size_t kMostBans = 1000;  // Of each kind.
inline constexpr int kMostVias = 3;
inline constexpr Seconds kLongestChangeMargin = kHour;

struct Restrictions {
  std::vector<Mode> modes;  // Empty means all.
  std::vector<AgencyIndex> banned_agencies;
  std::vector<RouteIndex> banned_routes;
  std::vector<TripIndex> banned_trips;
  std::vector<StopIndex> banned_stops;  // For getting on and off. Riding through is fine.
  Need wheelchair = Need::kNone;  // Of each run and walk, and each stop for getting on or off.
  Need bike = Need::kNone;        // Of each run.
  Seconds change_margin = 0;      // Added to the time of each change.
  std::vector<StopIndex> via;     // The rides must call at these, in this order.

  friend bool operator==(const Restrictions&, const Restrictions&) = default;
};

inline Walking WalkingOf(Walking walking, const Restrictions& restrictions) {
  walking.step_free = restrictions.wheelchair != Need::kNone;
  return walking;
}

// Fails with InvalidArgument, naming the field.
absl::Status CheckRestrictions(const Schedule& schedule, const Restrictions& restrictions);

// Restrictions, ready to be looked up. Stops are routing stops.
class RideFilter {
 public:
  // `schedule` outlives this.
  RideFilter(const Schedule& schedule, const Restrictions& restrictions);

  bool AllowsRun(const ServiceDay& day, StartIndex start) const;
  bool AllowsRun(const LiveRun& run) const;
  bool AllowsStop(StopIndex stop) const { return stops_[stop]; }
  const StopLinks& changes() const { return schedule_.walks().changes(wheelchair_ != Need::kNone); }
  Seconds change_margin() const { return change_margin_; }
  int via_count() const { return static_cast<int>(via_.size()); }

  // How many via stops a search has behind it after a call at `stop`, if it had `passed` before.
  int ViasAfter(int passed, StopIndex stop, Direction direction) const;

  // Whether a journey keeps to all but the via stops.
  bool Allows(const Timetable& timetable, const Journey& journey) const;

 private:
  // `Facts` is an AddedRun or a LiveRun.
  template <typename Facts>
  bool AllowsVehicle(const Facts& run) const;
  bool AllowsLine(RouteIndex route, std::optional<TripIndex> trip) const;

  const Schedule& schedule_;
  Need wheelchair_;
  Need bike_;
  Seconds change_margin_;
  IndexedVector<RouteIndex, bool> routes_;
  IndexedVector<StopIndex, bool> stops_;
  absl::flat_hash_set<TripIndex> banned_trips_;
  std::vector<std::span<const StopIndex>> via_;  // The platforms of each.
};

// Null if nothing is restricted.
std::shared_ptr<const RideFilter> MakeFilter(const Schedule& schedule,
                                             const Restrictions& restrictions);

}  // namespace hubline
