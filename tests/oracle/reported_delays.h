// The times of a run under reported delays and a feed's prediction, as docs/answers.md has them.
#pragma once

#include <cstddef>
#include <map>

#include "core/timetable/delays.h"
#include "core/timetable/live_run.h"

namespace hubline::oracle {

// `given` are the prediction's, or as scheduled if that is null. `delays` are by position.
LiveCalls WithDelays(const LiveCalls& given, const Prediction* prediction,
                     std::map<size_t, CallDelay> delays);

}  // namespace hubline::oracle
