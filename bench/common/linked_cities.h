// A made-up region, to see how costs grow with the number of cities.
#pragma once

#include "absl/status/statusor.h"
#include "core/demo/demo_city.h"

namespace hubline {

// Demo cities in a row, 55 km apart, with a train each way through their central stations every
// half hour. `city.seed` is the first one's.
absl::StatusOr<Feed> MakeLinkedCities(int count, DemoCityOptions city);

}  // namespace hubline
