// The departure board of some stops. docs/places.md defines what is on it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/feed/modes.h"
#include "core/timetable/timetable.h"

namespace hubline {

inline constexpr Seconds kLongestBoardWindow = 7 * kDay;
inline constexpr int kMostDepartures = 1000;
inline constexpr size_t kMostBoardFilters = 1000;  // Of each kind.
inline constexpr size_t kMostBoardStops = 1000;
inline constexpr double kWidestBoardRadius = 2000;

struct BoardQuery {
  std::vector<StopIndex> stops;     // Each stands for its platforms.
  std::optional<Coordinates> near;  // Adds the platforms within the radius.
  double radius_meters = 400;

  Time time = 0;
  Seconds window = kDay;

  // The board ends once it has this many, though never within one second.
  int limit = 20;

  std::vector<RouteIndex> routes;  // For both, empty means all.
  std::vector<Mode> modes;
};

enum class DepartureStatus : uint8_t {
  kLeaves,
  kCancelled,
  kSkipped,  // The run operates, but no longer picks up here.
  kMoved,    // It leaves from a platform that is not on the board.
};

struct Departure {
  DepartureStatus status = DepartureStatus::kLeaves;
  Run run;

  // Without its calls. It points into the timetable.
  LiveRun live;

  // Its `departure` places it on the board. Of one that is cancelled or skipped, as scheduled.
  LiveCall call;

  std::optional<StopIndex> scheduled_platform;  // Only where that is not the call's.
  StopIndex last_stop;                          // For a run with no headsign.
};

struct DepartureBoard {
  std::vector<Departure> departures;  // By time, then run.

  // It has all that leave before this. A board from then on continues it.
  Time until = 0;

  std::vector<StopIndex> platforms;  // All that it is of.
};

// Fails with InvalidArgument, naming the field and the value.
absl::StatusOr<DepartureBoard> ListDepartures(const Timetable& timetable, const BoardQuery& query);

}  // namespace hubline
