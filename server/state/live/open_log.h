// Opens the delay log of a server that shares it with no other.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/config/state_dir.h"
#include "server/state/log/delay_log.h"

namespace hubline {

// In an automatic folder, a server whose log another one holds takes the next by number. One whose
// port is new there starts from a copy of the newest log that no server holds.
absl::StatusOr<std::unique_ptr<DelayLog>> OpenOwnLog(const StateDir& state,
                                                     const StateMachine& machine);

}  // namespace hubline
