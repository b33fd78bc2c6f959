#pragma once

#include "core/demo/street_grid.h"

namespace hubline {

// A street along each row and column, and a road to the airport. A river runs just west of the
// centre's column, and only every fourth row has a bridge for walkers.
Streets MakeDemoStreets(const StreetGrid& grid);

}  // namespace hubline
