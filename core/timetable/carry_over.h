// Keeps the runs that are still under way when a feed gives way to an edition that starts today,
// such as yesterday's bus at 24:30 or a train of several days.
#pragma once

#include <optional>

#include "core/timetable/schedule.h"

namespace hubline {

// Adds to `next` the runs of `old` that reach into today from an earlier service date, and which
// `next` lacks. Returns when the last of them ends; if that has passed, it adds nothing. So the
// result depends on the date alone until then, and replicas agree on it.
//
// A run keeps its trip id, unless `next` has a different trip of that id. The id then gets the
// service date after an "@". Both feeds have the same parts.
std::optional<Time> CarryOverRunningTrips(const Schedule& old, Time now, Feed& next);

}  // namespace hubline
