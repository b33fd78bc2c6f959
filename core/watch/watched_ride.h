// A ride in the feed's own terms, so that it can be found again in any timetable of any schedule.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/journey/journey.h"
#include "core/timetable/timetable.h"

namespace hubline {

// The times are of the departure where the ride starts, and of the arrival where it ends.
struct WatchedCall {
  std::string stop_id;
  uint32_t sequence = 0;
  Time scheduled = 0;
  Time expected = 0;
};

struct WatchedRide {
  std::string trip_id;
  Date date;
  std::optional<Seconds> start_time;
  std::string route_id;
  bool added = false;
  bool stays_seated = false;
  WatchedCall boarding;
  WatchedCall alighting;
};

// A run in one timetable, into which it points.
struct FoundRun {
  FoundRun(const Timetable& timetable, const Run& of);

  bool CanBoard(int position) const;
  bool CanAlight(int position) const;  // For someone who is on board before that call.
  int last_position() const { return static_cast<int>(live.calls.size()) - 1; }
  StopIndex RoutingStop(int position) const;
  Ride RideBetween(int board, int alight, bool stays_seated) const;

  const Schedule* schedule;
  Run run;
  LiveRun live;
};

struct FoundRide {
  FoundRun run;
  std::optional<int> board;  // Each is absent if the run no longer has that call.
  std::optional<int> alight;
};

// Nothing if the run is cancelled or gone. A call is still found if it has moved to another
// platform, or a new schedule has given it another time or number.
std::optional<FoundRide> FindRide(const Timetable& timetable, const WatchedRide& ride);

// Whether the timetable lacks its run or the call at which it ends. A cancelled run is not
// forgotten.
bool IsForgotten(const Timetable& timetable, const WatchedRide& ride);

}  // namespace hubline
