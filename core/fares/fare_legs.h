// Fares v2: joins rides into fare legs, and finds the leg rules of each. Private to this folder.
#pragma once

#include <span>
#include <vector>

#include "core/fares/part_pricing.h"

namespace hubline {

// What GTFS calls an effective fare leg.
struct FareLeg {
  size_t first_ride = 0;
  size_t last_ride = 0;
  Interval expected;                  // From its departure to its arrival.
  std::vector<const LegRule*> rules;  // Those of the highest priority that match.
};

std::vector<FareLeg> FindFareLegs(const FaresV2& fares, std::span<const PartRide> rides,
                                  const PartTerms& terms);

}  // namespace hubline
