#include "server/api/lines.h"

namespace hubline {

Stretch StretchOf(const LiveRun& run, size_t first, size_t last) {
  Stretch stretch{.model = run.model, .first = first};
  for (size_t call = first; call <= last; ++call) stretch.stops.push_back(run.calls[call].stop);
  return stretch;
}

int64_t LineBytes(const Feed& feed, const Stretch& stretch) {
  constexpr int64_t kBytesPerPoint = 24;  // Twice the most that a polyline takes for one.
  return kBytesPerPoint * static_cast<int64_t>(MostPointsOf(feed, stretch));
}

int64_t RideLineBytes(const Journey& journey, const Timetable& timetable) {
  int64_t bytes = 0;
  for (const Ride& ride : journey.rides) {
    const LiveRun run = timetable.Describe(ride.run);
    bytes += LineBytes(timetable.schedule().feed(),
                       StretchOf(run, ride.board_position, ride.alight_position));
  }
  return bytes;
}

}  // namespace hubline
