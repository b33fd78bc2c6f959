// Delay reports, and what they do to one run.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "core/timetable/run_mark.h"
#include "core/timetable/schedule.h"

namespace hubline {

enum class ReportAction : uint8_t {
  kDelay,
  kCancel,    // The run is gone until a withdrawal, whatever delays come meanwhile.
  kWithdraw,  // Forgets all that was reported about the run.
  kSkip,      // Nobody gets on or off at one call, until a withdrawal.
};

// A report in the reporter's own terms. Only kDelay reads `seconds`, and it and kSkip `call`.
struct DelayReport {
  std::string trip_id;
  Date service_date;
  std::optional<Seconds> start_time;         // Needed for a frequency trip.
  std::variant<uint32_t, std::string> call;  // Its stop_sequence, or its stop_id.
  int64_t seconds = 0;                       // Against the schedule; negative means early.
  ReportAction action = ReportAction::kDelay;

  // The rest is for a report that was matched before, perhaps to another schedule. A mark takes
  // the place of the names above.
  Time reported_at = 0;
  std::optional<RunMark> run_mark;
  std::optional<CallMark> call_mark;
};

struct DelayBounds {
  Seconds max_early = kHour;
  Seconds max_late = 12 * kHour;
};

// A delay from one call onwards. Calls are named by position, as a trip may visit a stop twice.
struct CallDelay {
  int position = 0;
  Seconds seconds = 0;
  Time reported_at = 0;  // Decides between it and a realtime feed's times.

  friend bool operator==(const CallDelay&, const CallDelay&) = default;
};

// A report that has been matched to the schedule.
struct Delay {
  Run run;
  CallDelay call;  // Only for kDelay and kSkip.
  ReportAction action = ReportAction::kDelay;
};

// A scheduled run by its name. Fails as MatchDelay does.
absl::StatusOr<Run> MatchRun(const Schedule& schedule, const std::string& trip_id, Date date,
                             std::optional<Seconds> start_time);

// Fails with NotFound for an unknown trip, run or call, InvalidArgument for an ambiguous one, and
// OutOfRange for a delay out of bounds. The message names the field and its value.
absl::StatusOr<Delay> MatchDelay(const Schedule& schedule, const DelayReport& report,
                                 const DelayBounds& bounds);

// The reverse of MatchDelay, with marks.
DelayReport ReportOf(const Schedule& schedule, const Delay& delay);

// The delays in force on one run, by position. The departures that they state never fall.
using RunDelays = std::vector<CallDelay>;

// Puts `delay` in force, and drops the older delays that cannot hold beside it.
void AddDelay(const Trip& trip, CallDelay delay, RunDelays& delays);

// On the service day's clock.
struct CallTimes {
  Seconds arrival = 0;
  Seconds departure = 0;

  friend bool operator==(const CallTimes&, const CallTimes&) = default;
};

// The times of each call under `delays`. They never fall.
std::vector<CallTimes> DelayedTimes(const Schedule& schedule, StartIndex start,
                                    const RunDelays& delays);

}  // namespace hubline
