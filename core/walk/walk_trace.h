// What a passenger is shown of a walk: its line, and its steps by street name.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/walk/walk_finder.h"

namespace hubline {

// A stretch along streets of one name, which is empty for paths that have none.
struct WalkStep {
  std::string street;
  double meters = 0;
  Coordinates start;
};

struct WalkTrace {
  std::vector<Coordinates> line;
  std::vector<WalkStep> steps;  // None unless the walk follows the streets.
};

// From door to door.
WalkTrace TraceWalk(const Doors& doors, const FoundWalk& walk, bool step_free);

// In Google's encoded polyline format, with five decimals.
std::string EncodePolyline(std::span<const Coordinates> line);

}  // namespace hubline
