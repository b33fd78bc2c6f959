// Made-up alerts and vehicles for any schedule, for demonstrations.
#pragma once

#include "core/realtime/message.h"
#include "core/timetable/timetable.h"

namespace hubline {

// A full dataset, stamped `now`. It has a vehicle for each run under way, where its expected times
// put it; a warning about a route, in two languages; one about a stop; and a stop that is closed
// for the first hour of tomorrow afternoon. Of a schedule made from several feeds, it covers the
// first.
FeedMessage SimulateNotices(const Timetable& timetable, Time now);

}  // namespace hubline
