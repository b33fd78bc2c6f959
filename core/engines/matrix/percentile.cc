#include "core/engines/matrix/percentile.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/engines/matrix/ride_times.h"

namespace hubline {

// Bisects on the value. Counting has no branch to mispredict and runs on vectors, so for a few
// hundred times this is several times quicker than selecting.
Seconds Percentile(std::span<const Seconds> times, int percent) {
  const int wanted = (static_cast<int>(times.size()) * percent + 99) / 100;
  Seconds least = kNoTravelTime;
  Seconds most = 0;
  int known = 0;
  for (const Seconds time : times) {
    least = std::min(least, time);
    most = std::max(most, time == kNoTravelTime ? 0 : time);
    known += time == kNoTravelTime ? 0 : 1;
  }
  if (known < wanted) return kNoTravelTime;
  Seconds result = least;
  for (auto step = std::bit_floor(static_cast<uint32_t>(most - least)); step > 0; step /= 2) {
    const Seconds trial = result + static_cast<Seconds>(step);
    int below = 0;
    for (const Seconds time : times) below += time < trial ? 1 : 0;
    result = below < wanted ? trial : result;
  }
  return result;
}

}  // namespace hubline
