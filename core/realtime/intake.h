// How a message changes what its source has in force.
#pragma once

#include <span>

#include "core/realtime/source_state.h"

namespace hubline {

// The message was admitted. The source's one before came at `last_received_at`.
MessageOutcome TakeMessage(const FeedScope& scope, FeedMessage message, const Delivery& delivery,
                           Time last_received_at, std::span<const SourceState* const> others,
                           SourceState& state);

}  // namespace hubline
