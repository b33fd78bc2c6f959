// Puts what several sources say about a run together.
#pragma once

#include <map>
#include <span>

#include "core/realtime/source_state.h"

namespace hubline {

// The cancellations and closed stops of all sources stand. Times come from the newest update that
// gives any, and of equally new ones from the source that is last in `sources`.
std::map<RunKey, RunState> SettleSources(std::span<const SourceState* const> sources);

}  // namespace hubline
