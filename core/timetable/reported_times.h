// The times of a run that has reported delays, and perhaps a realtime feed's prediction too.
#pragma once

#include "core/timetable/delays.h"
#include "core/timetable/live_run.h"

namespace hubline {

// Whether the feed has spoken since the report came.
inline bool IsOlder(const CallDelay& delay, const Prediction& prediction) {
  return delay.reported_at < prediction.as_of;
}

// Lays `delays` over `calls`, which are those of `prediction`, or as scheduled if that is null.
// Both apply, and where they cannot both hold the newer does; docs/answers.md has the rule.
void ApplyReportedDelays(const RunDelays& delays, const Prediction* prediction, LiveCalls& calls);

}  // namespace hubline
