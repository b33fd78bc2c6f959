// The stops that can be reached from one place within a travel time.
//
// One RAPTOR run finds them all. Labels would have to read every stop's entries for that time,
// which far outnumber the connections.
#pragma once

#include <vector>

#include "absl/status/status.h"
#include "core/journey/question.h"
#include "core/timetable/timetable.h"

namespace hubline {

struct ReachQuestion {
  Place origin;
  Time time = 0;
  Seconds max_travel_time = kHour;  // From `time`, so with the first wait.
  Limits limits;                    // Only max_transfers counts.
  Walking walking;
  Restrictions restrictions;
};

// As the earliest arrival there, with ties going to fewer rides.
struct ReachedStop {
  StopIndex platform;
  Time arrival = 0;
  int rides = 0;

  friend bool operator==(const ReachedStop&, const ReachedStop&) = default;
};

// Fails with InvalidArgument, naming the field and the value.
absl::Status CheckReachQuestion(const Schedule& schedule, const ReachQuestion& question);

// By arrival, then platform. The question has passed the check. Once `interrupt` holds, it may stop
// early and return anything.
std::vector<ReachedStop> ReachableStops(const Timetable& timetable, const ReachQuestion& question,
                                        const Interrupt& interrupt = {});

}  // namespace hubline
