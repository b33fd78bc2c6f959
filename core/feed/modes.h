// The kinds of vehicle that passengers tell apart.
#pragma once

#include <cstdint>

namespace hubline {

enum class Mode : uint8_t {
  kTram,
  kMetro,
  kRail,
  kBus,
  kFerry,
  kCableTram,
  kAerialLift,
  kFunicular,
  kTrolleybus,
  kMonorail,
  kCoach,
  kAir,
  kTaxi,
  kOther,
};

// For a GTFS route_type, basic or extended. An unknown one is kOther.
Mode ModeOf(int route_type);

}  // namespace hubline
