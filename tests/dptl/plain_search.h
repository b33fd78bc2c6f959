// Holds event labels to searches that use no labels.
#pragma once

#include "absl/status/status.h"
#include "core/engines/dptl/event_labels.h"

namespace hubline {

// OK if the labels give every pair of vertices the distance that a plain search finds.
absl::Status CheckDistances(const Dag& dag, const EventLabels& labels);

// OK if the labels equal those that PLL builds afresh in the same order.
absl::Status CheckCanonical(const Dag& dag, const EventLabels& labels);

}  // namespace hubline
