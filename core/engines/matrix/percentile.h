#pragma once

#include <span>

#include "core/feed/time.h"

namespace hubline {

// The least of `times` that at least `percent` in a hundred of them do not exceed. `times` is not
// empty, and each is from 0 to a week or is kNoTravelTime.
Seconds Percentile(std::span<const Seconds> times, int percent);

}  // namespace hubline
