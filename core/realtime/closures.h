// What a prediction takes away from passengers: the whole run, a stop, or a wheelchair's place.
// Such closures outlast their source's silence, and no other source's times undo them.
#pragma once

#include <optional>

#include "core/realtime/match_update.h"

namespace hubline {

// Bars in `calls` the stops that `other` has closed.
void AddClosedStops(const Prediction& other, bool replaces_calls, LiveCalls& calls);

// The update at its scheduled times. Nothing if it closes nothing, or if only the feed had its run.
std::optional<MatchedUpdate> ClosuresOf(const Schedule& schedule, const MatchedUpdate& update);

}  // namespace hubline
