// Puts what several sources say about a run together.
#pragma once

#include <map>
#include <set>
#include <span>

#include "core/realtime/source_state.h"

namespace hubline {

struct Settlement {
  RunState state;     // Empty if no source says anything.
  bool tied = false;  // The order of the sources may have decided it.
};

// Settles `runs`, and all that depend on them. The cancellations and closed stops of all sources
// stand. Times come from the newest update that gives any, and of equally new ones from the source
// that is last in `sources`.
std::map<RunKey, Settlement> SettleRuns(std::span<const SourceState* const> sources,
                                        const std::set<RunKey>& runs);

}  // namespace hubline
