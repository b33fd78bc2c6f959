// Finds a run or a call again in another schedule. Agencies reuse trip ids and renumber stops from
// one edition of a feed to the next, so a name alone could come to mean something else.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/timetable/schedule.h"

namespace hubline {

struct CallMark {
  std::string stop_id;
  uint32_t sequence = 0;
  Seconds departure = 0;  // As scheduled, on the service day's clock.

  friend bool operator==(const CallMark&, const CallMark&) = default;
};

struct RunMark {
  std::string trip_id;
  std::string route_id;
  Date date;
  CallMark first;
  CallMark last;
  uint32_t stops_hash = 0;  // Of all its stops' ids in order.

  // To the nearest other run with the same calls, if that is near. Half way there, a run that seems
  // to be this one is more likely to be that.
  Seconds gap = 0;

  friend bool operator==(const RunMark&, const RunMark&) = default;
};

CallMark MarkCall(const Schedule& schedule, StartIndex start, int position);
RunMark MarkRun(const Schedule& schedule, const Run& run);

// On the schedule that made the mark, these two give what was marked. docs/answers.md says what
// counts as the same on any other.
std::optional<int> FollowCall(const Schedule& schedule, StartIndex start, const CallMark& mark);
std::optional<Run> FollowRun(const Schedule& schedule, const RunMark& mark);

}  // namespace hubline
