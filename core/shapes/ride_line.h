// The line that a map shows for a ride or a whole trip.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/feed/feed.h"

namespace hubline {

// Some calls of a run that follow each other.
struct Stretch {
  std::optional<TripIndex> model;  // The trip whose calls the run has, one for one, if any.
  size_t first = 0;                // The position of the first of them in the run.
  std::vector<StopIndex> stops;    // Two at least. They may be other platforms than the model's.
};

Stretch WholeTrip(const Feed& feed, TripIndex trip);

struct RideLine {
  std::vector<Coordinates> points;
  bool straight = true;  // No part of it follows a shape.
};

// It starts and ends within kNearShapeMeters of its stops, if those have a position.
RideLine DrawRide(const Feed& feed, const Stretch& stretch);

// At least as many as DrawRide gives, without drawing.
size_t MostPointsOf(const Feed& feed, const Stretch& stretch);

}  // namespace hubline
