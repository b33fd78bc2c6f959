// Which scheduled run a trip update is about.
#pragma once

#include <optional>
#include <vector>

#include "core/realtime/feed_scope.h"
#include "core/realtime/message.h"
#include "core/realtime/problem.h"

namespace hubline {

struct NamedRun {
  Run run;

  // How much later than the run the update says that it starts. It is 0 except for a vehicle that
  // keeps a headway and starts between two of the expanded runs; `run` is then the nearest.
  Seconds start_offset = 0;

  // The start_date that names it together with the update's start_time. It is a day off the service
  // date where that time is.
  Date named_date;
};

// A trip start that fits a descriptor, whatever its date.
struct Fit {
  StartIndex start;
  int days = 0;        // 1 if the descriptor gives 24:15 as 00:15, which is on the next date.
  Seconds offset = 0;  // As in NamedRun.
};

// By the trip if the schedule has it, and otherwise by route and start time. Never an empty list.
std::optional<std::vector<Fit>> FindStarts(const FeedScope& scope, const TripDescriptor& trip,
                                           Findings& findings);

// On failure, records the refusal in `findings`. `timestamp` is the message's, and plausible.
std::optional<NamedRun> FindRun(const FeedScope& scope, const TripUpdate& update, Time timestamp,
                                Findings& findings);

// On failure, records the refusal in `findings`.
std::optional<RouteIndex> FindRoute(const FeedScope& scope, const TripDescriptor& trip,
                                    Findings& findings);

}  // namespace hubline
