// Opens the delay log of a server that shares it with no other.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/config/state_dir.h"
#include "server/state/log/delay_log.h"

namespace hubline {

// In an automatic folder, a log that another server has locked is skipped for the next by number. A
// server on a new port starts from a copy of the newest log that is not locked.
absl::StatusOr<std::shared_ptr<DelayLog>> OpenOwnLog(const StateDir& state,
                                                     const StateMachine& machine);

}  // namespace hubline
