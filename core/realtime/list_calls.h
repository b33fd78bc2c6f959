// The calls of a new or replaced run, which only its stop time updates give.
#pragma once

#include <optional>
#include <span>

#include "core/realtime/predict_calls.h"

namespace hubline {

// A call without a known platform, or without a time that is within `allowed` and fits the calls
// around it, is left out, as a repair. Refuses the update, and gives nothing, if fewer than two
// calls remain. The result points into `updates`.
std::optional<UpdatedCalls> ListCalls(const FeedScope& scope,
                                      std::span<const StopTimeUpdate> updates, Interval allowed,
                                      Findings& findings);

}  // namespace hubline
