// A run as it is now expected to go, and what a realtime feed can say about one. Times are
// instants.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "core/timetable/schedule.h"

namespace hubline {

struct LiveCall {
  StopIndex stop;  // A platform.
  uint32_t sequence = 0;
  Time scheduled_arrival = 0;
  Time scheduled_departure = 0;
  Time arrival = 0;
  Time departure = 0;
  BoardingRule pickup = BoardingRule::kRegular;
  BoardingRule drop_off = BoardingRule::kRegular;
  bool interpolated = false;
  bool skipped = false;  // Bars boarding and alighting, whatever the two rules say.

  // The time rests on a report or a prediction, even if that says "on time".
  bool arrival_predicted = false;
  bool departure_predicted = false;

  friend bool operator==(const LiveCall&, const LiveCall&) = default;
};

// Wherever a run's calls are given: there are 2 to kMostCallsPerTrip of them, their expected times
// never fall, and those lie within kLongestRunSpread of the start of the run's service date.
using LiveCalls = std::vector<LiveCall>;

inline constexpr Seconds kLongestRunSpread = 22 * kDay;

// A trip's call as scheduled, where the trip's times count from `base`.
LiveCall ScheduledCall(const Call& call, Time base);

// A trip's calls for a run that leaves its first stop at `departure`.
LiveCalls CallsLeavingAt(const Trip& trip, Time departure);

// A scheduled run's calls, with no report or prediction.
LiveCalls ScheduledCalls(const Schedule& schedule, const Run& run);

enum class RunStatus : uint8_t {
  kRunning,
  kCancelled,
  kDeleted,  // Cancelled, and not to be shown.
};

// What a vehicle shows at some of its calls, by their sequence numbers.
using CallHeadsigns = std::map<uint32_t, std::string>;

// A realtime feed's whole statement about a scheduled run.
struct Prediction {
  RunStatus status = RunStatus::kRunning;

  // One for each of the trip's calls, unless they replace those. Empty unless it is running.
  LiveCalls calls;

  // Reported delays and skips name the trip's own calls, so they do not apply to a replacement.
  bool replaces_calls = false;

  std::string headsign;                 // Empty means the trip's own.
  std::optional<Provision> wheelchair;  // The vehicle's, in place of the trip's.

  // For each call's arrival and then its departure, whether the feed gave that time itself. The
  // other times are inferred from those. Empty if it gave none.
  std::vector<bool> stated;

  std::vector<size_t> moved;  // The positions of the calls that it puts at another platform.

  Time as_of = 0;  // When the feed last gave its times.

  // The run only stood for a vehicle that keeps a headway, and that vehicle is now an added run.
  bool gives_way = false;

  CallHeadsigns call_headsigns;

  friend bool operator==(const Prediction&, const Prediction&) = default;
};

struct AddedRunName {
  Date date;
  std::string trip_id;
  std::optional<Seconds> start_time;

  friend bool operator==(const AddedRunName&, const AddedRunName&) = default;
  friend bool operator<(const AddedRunName& a, const AddedRunName& b) {
    return std::tie(a.date, a.trip_id, a.start_time) < std::tie(b.date, b.trip_id, b.start_time);
  }
};

// A run that the schedule lacks. Change rules for its route apply to it, and it has no seat links.
struct AddedRun {
  RouteIndex route;
  std::string headsign;
  std::string short_name;
  LiveCalls calls;

  // For a vehicle that keeps a trip's headway at a start time of its own. That trip's change rules
  // and bans apply to it.
  std::optional<TripIndex> trip;

  Provision wheelchair = Provision::kUnknown;
  Provision bikes = Provision::kUnknown;

  std::optional<int> direction;
  std::optional<TripIndex> model;  // As in LiveRun.
  CallHeadsigns call_headsigns;

  friend bool operator==(const AddedRun&, const AddedRun&) = default;
};

// Any run, scheduled or added, with all that is known about it.
struct LiveRun {
  std::string_view trip_id;
  std::optional<Seconds> start_time;  // Only where the trip id and the date do not name it.
  RouteIndex route;
  std::string_view headsign;  // May be empty.
  std::string_view short_name;
  bool headway_based = false;
  bool added = false;
  std::optional<TripIndex> trip;  // Absent for an added run that belongs to none.
  Provision wheelchair = Provision::kUnknown;
  Provision bikes = Provision::kUnknown;
  RunStatus status = RunStatus::kRunning;
  LiveCalls calls;  // Also of a run that is not running.
  std::optional<int> direction;

  // The trip whose calls it has, one for one, and so whose shape and signs. Absent if a realtime
  // feed listed its calls.
  std::optional<TripIndex> model;
  const CallHeadsigns* call_headsigns = nullptr;  // Those of a realtime feed. May be null.
};

// What the vehicle shows at its call with this sequence number. May be empty.
std::string_view HeadsignAt(const Feed& feed, const LiveRun& run, uint32_t sequence);

}  // namespace hubline
