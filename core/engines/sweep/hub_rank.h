#pragma once

#include <memory>
#include <stop_token>

#include "core/engines/labels/stop_labels.h"
#include "core/timetable/timetable.h"

namespace hubline {

// An order that keeps labels small: from a sample of fastest journeys, it repeatedly picks the stop
// at which most of those not yet covered board. `scheduled` has no delays. A stop request cuts the
// sample short; the order is still a valid one.
std::shared_ptr<const HubOrder> RankHubs(const Timetable& scheduled, int threads = 1,
                                         const std::stop_token& stop = {});

}  // namespace hubline
