// Which of a scheduled trip's calls each stop time update is about.
#pragma once

#include "core/realtime/predict_calls.h"

namespace hubline {

// A stop time update that names another platform of a call's station moves the call there. One that
// fits no call is left out, as a repair. The result points into `update`, which has its timestamp.
UpdatedCalls PlaceCalls(const FeedScope& scope, LiveCalls scheduled, const TripUpdate& update,
                        Findings& findings);

}  // namespace hubline
