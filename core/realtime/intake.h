// How a message changes what its source has in force.
#pragma once

#include "core/realtime/source_state.h"

namespace hubline {

// The message was admitted.
MessageOutcome TakeMessage(const FeedScope& scope, FeedMessage message, const Delivery& delivery,
                           SourceState& state);

}  // namespace hubline
