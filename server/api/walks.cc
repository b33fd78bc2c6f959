#include "server/api/walks.h"

#include <cmath>

namespace hubline {

void WritePoint(const Coordinates& point, v1::Coordinates& message) {
  message.set_latitude(point.latitude);
  message.set_longitude(point.longitude);
}

void WriteWalk(const Schedule& schedule, const Walk& walk, const LegDetails& details,
               v1::Walk& message) {
  if (!walk.course) return;
  const std::optional<FoundWalk>& outside = walk.course->outside;
  message.set_distance_meters(static_cast<int32_t>(std::lround(walk.course->meters)));
  message.set_straight_line(!outside || !outside->on_streets);
  if (!details.walk_lines && !details.walk_steps) return;

  WalkTrace trace =
      outside ? TraceWalk(schedule.walks().doors(), *outside, walk.step_free) : WalkTrace();
  // The doors may be entrances, some way from the platforms.
  trace.line.insert(trace.line.begin(), walk.from.point.value());
  trace.line.push_back(walk.to.point.value());
  if (details.walk_lines) message.set_polyline(EncodePolyline(trace.line));
  if (!details.walk_steps) return;
  for (const WalkStep& step : trace.steps) {
    v1::WalkStep& written = *message.add_steps();
    written.set_street_name(step.street);
    written.set_distance_meters(static_cast<int32_t>(std::lround(step.meters)));
    WritePoint(step.start, *written.mutable_start());
  }
}

}  // namespace hubline
