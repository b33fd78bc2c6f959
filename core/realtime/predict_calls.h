// What stop time updates do to a run's calls.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/realtime/feed_scope.h"
#include "core/realtime/message.h"
#include "core/realtime/problem.h"
#include "core/timetable/live_run.h"

namespace hubline {

// A run's calls at their scheduled times, and beside each the update that is about it, or null.
struct UpdatedCalls {
  LiveCalls calls;
  std::vector<const StopTimeUpdate*> updates;
};

// place_calls.cc: which of a scheduled trip's calls each stop time update is about.
// A stop time update that names another platform of a call's station moves the call there. One that
// fits no call is left out, as a repair. The result points into `update`, which has its timestamp.
UpdatedCalls PlaceCalls(const FeedScope& scope, LiveCalls scheduled, const TripUpdate& update,
                        Findings& findings);

// list_calls.cc: the calls of a new or replaced run, which only its stop time updates give.
// A call without a known platform, or without a time that is within `allowed` and fits the calls
// around it, is left out, as a repair. Refuses the update, and gives nothing, if fewer than two
// calls remain. The result points into `updates`.
std::optional<UpdatedCalls> ListCalls(const FeedScope& scope,
                                      std::span<const StopTimeUpdate> updates, Interval allowed,
                                      Findings& findings);

// Gives the calls, with expected times that never fall, and which of those were stated. An
// implausible time is left out, as a repair.
Prediction PredictCalls(const FeedScope& scope, UpdatedCalls run, std::optional<int32_t> trip_delay,
                        Findings& findings);

}  // namespace hubline
