// Keeps a trip update with its run and its stops, on whatever schedule it is matched to later.
#pragma once

#include "core/realtime/feed_scope.h"
#include "core/realtime/message.h"

namespace hubline {

// If the update is about a scheduled run, gives it that run's mark and date, and the stop of each
// call that it names by number alone. It then matches the same at any time. `timestamp` is the
// message's, and plausible.
void MarkUpdate(const FeedScope& scope, Time timestamp, TripUpdate& update);

// The same for an update with no mark. One that has a mark is made to name that run as this
// schedule does, and gives false if the run is gone.
bool MarkOrFollow(const FeedScope& scope, Time timestamp, TripUpdate& update);

// The same for a detour, which keeps only the trips that are still there.
void MarkOrFollow(const FeedScope& scope, Time received_at, TripModifications& detour);

}  // namespace hubline
