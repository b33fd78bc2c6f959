// One selector of an alert, from its source's terms into the schedule's.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/realtime/feed_scope.h"
#include "core/realtime/live_sources.h"
#include "core/timetable/run_filter.h"

namespace hubline {

// Its ids are as the schedule would spell them.
struct AlertTarget {
  std::string stop_id;

  // The platform or station at which passengers meet that stop. An entrance counts for its station.
  std::string place_id;

  RunFilter runs;
  std::string_view reason;  // Why it fits nothing, or else empty.
};

struct AlertTimes {
  Time sent_at = 0;  // The timestamp of its message.

  // Of its first period. This, and never the clock, settles which night a start time after midnight
  // means, so that an alert names the same run however often it is repeated.
  Time start = 0;
};

// If the selector names a trip of the schedule and has no mark, marks a run of that trip. It then
// stays with that trip when a new schedule gives the id to another.
void MarkSelector(const FeedScope& scope, AlertTimes times, EntitySelector& selector);

// Gives one target, or one for each trip where a route and a start time with no date fit several.
// It leaves the selector marked, and naming its trip as this schedule does.
std::vector<AlertTarget> MatchSelector(const FeedScope& scope, const LiveSources& sources,
                                       AlertTimes times, EntitySelector& selector);

}  // namespace hubline
