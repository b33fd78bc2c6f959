// Which day's run a trip update is about, where it gives no start_date.
#pragma once

#include <optional>
#include <span>

#include "core/realtime/feed_scope.h"
#include "core/realtime/message.h"

namespace hubline {

bool HasAbsoluteTime(const TripUpdate& update);

// The run of one of `starts` that lies nearest to the update's absolute times. Nothing if it has
// none, or if no run is within a day of them.
std::optional<Run> RunAtStatedTimes(const FeedScope& scope, const TripUpdate& update,
                                    std::span<const StartIndex> starts, Time timestamp);

// The run of the service day that is in progress at `timestamp`. Feeds list a day's cancellations
// from its morning to its night, so the nearest run is often not the one meant.
std::optional<Run> PresentRun(const FeedScope& scope, const TripUpdate& update,
                              std::span<const StartIndex> starts, Time timestamp);

}  // namespace hubline
