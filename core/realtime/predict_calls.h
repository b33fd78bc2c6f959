// What stop time updates do to a run's calls.
#pragma once

#include <optional>
#include <vector>

#include "core/realtime/feed_scope.h"
#include "core/realtime/findings.h"
#include "core/realtime/message.h"
#include "core/timetable/live_run.h"

namespace hubline {

// A run's calls at their scheduled times, and beside each the update that is about it, or null.
struct UpdatedCalls {
  LiveCalls calls;
  std::vector<const StopTimeUpdate*> updates;
};

// Gives the calls, with expected times that never fall, and which of those were stated. An
// implausible time is left out, as a repair.
Prediction PredictCalls(const FeedScope& scope, UpdatedCalls run, std::optional<int32_t> trip_delay,
                        Findings& findings);

}  // namespace hubline
