// One vehicle's position, from its source's terms into the schedule's.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/realtime/feed_scope.h"
#include "core/realtime/live_sources.h"
#include "core/timetable/run_filter.h"

namespace hubline {

// A vehicle that its source has not repeated for this long is no longer shown.
inline constexpr Seconds kVehicleLifetime = 10 * kMinute;

// Immutable once made. All its text is valid UTF-8, and its ids are as the schedule would spell
// them.
struct HeldVehicle {
  std::string source;
  std::string id;
  VehiclePosition said;  // Without the numbers that are out of range.

  std::optional<Coordinates> point;
  Time measured_at = 0;
  Time received_at = 0;
  std::string stop_id;

  // Has its trip, its route and its date, as far as those are known.
  RunFilter run;
  std::optional<Seconds> start_time;  // Only where the trip id and the date do not name the run.
  std::string headsign;
  std::string_view reason;  // Why it is on no run of the timetable, or else empty.

  bool IsCurrent(Time now) const { return now - received_at <= kVehicleLifetime; }
};

HeldVehicle MatchVehicle(const FeedScope& scope, const LiveSources& sources,
                         VehiclePosition vehicle, const Receipt& receipt);

}  // namespace hubline
