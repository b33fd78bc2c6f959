// A journey and its legs.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/timetable/schedule.h"

namespace hubline {

struct Question;

// A stretch on one run. Times are expected ones. Positions index the calls that Timetable::Describe
// gives for the run.
struct Ride {
  Run run;
  int board_position = 0;
  int alight_position = 0;
  Time departure = 0;
  Time arrival = 0;

  // The passenger is on board already, from the last call of the stretch before, and so this is
  // part of the same ride.
  bool stays_seated = false;

  // The routing stops of its two ends, between which Schedule::changes() lie.
  StopIndex from;
  StopIndex to;
  // If a change leads to it: how much later the ride before could arrive. AddWalks sets these two.
  std::optional<Seconds> spare;
  bool timed_transfer = false;
};

struct Walk {
  size_t rides_before = 0;  // Where it lies among the journey's rides.
  WalkEnd from;
  WalkEnd to;
  Time departure = 0;
  Time arrival = 0;
  std::optional<WalkCourse> course;  // Absent unless both ends have a point.
  bool step_free = false;
};

// A walk from the origin to the first ride, the rides, and a walk from the last to the destination.
// Either walk is absent where its two ends are the same stop. With no rides, it is a walk alone.
struct Journey {
  // Where the place asked from or for is a stop: the one of its platforms that is used.
  std::optional<StopIndex> origin;
  std::optional<StopIndex> destination;
  Time departure = 0;
  Time arrival = 0;
  std::vector<Ride> rides;
  std::vector<Walk> walks;  // In order. An engine leaves these to AddWalks.

  Seconds duration() const { return static_cast<Seconds>(arrival - departure); }

  // The number of rides that limits and ties go by.
  int boardings() const {
    return static_cast<int>(std::ranges::count(rides, false, &Ride::stays_seated));
  }
};

// Completes a journey that has its ends and its rides, and answers `question`.
void AddWalks(const Schedule& schedule, const Question& question, Journey& journey);

}  // namespace hubline
