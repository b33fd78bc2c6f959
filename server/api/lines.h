// Writes the lines of rides, trips and routes, and says how much memory that takes.
#pragma once

#include <cstdint>

#include "core/journey/journey.h"
#include "core/shapes/ride_line.h"
#include "core/timetable/timetable.h"
#include "core/walk/walk_trace.h"

namespace hubline {

// From the call at `first` to that at `last`.
Stretch StretchOf(const LiveRun& run, size_t first, size_t last);

// The memory of lines in a reply, counting both the message and its encoding.
int64_t LineBytes(const Feed& feed, const Stretch& stretch);
int64_t RideLineBytes(const Journey& journey, const Timetable& timetable);

// `Message` is a Ride, a GetTripResponse or a RouteVariant.
template <typename Message>
void WriteLine(const Feed& feed, const Stretch& stretch, Message& message) {
  const RideLine line = DrawRide(feed, stretch);
  message.set_polyline(EncodePolyline(line.points));
  message.set_straight_line(line.straight);
}

}  // namespace hubline
