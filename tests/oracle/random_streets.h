#pragma once

#include <random>

#include "tests/oracle/random_network.h"

namespace hubline::oracle {

// Adds streets around some of the stops, with steps, barriers, tunnels and islands; entrances and
// stairs in the stations; and other options for walks.
void AddRandomStreets(RandomNetwork& network, std::mt19937_64& random);

}  // namespace hubline::oracle
