// A replica's part of the reply to GetStatus.
#pragma once

#include <cstdint>
#include <string>

#include "core/text/printable.h"
#include "hubline/v1/admin_service.pb.h"
#include "server/state/replicas/shared_log.h"

namespace hubline {

// Call it last: the version of a replica that is out of step may mean something else elsewhere.
inline void WriteReplicaStatus(const Standing& standing, v1::GetStatusResponse& message) {
  v1::ReplicaStatus& replica = *message.mutable_replica();
  replica.set_connected(standing.broker.ok());
  replica.set_broker_error(Printable(std::string(standing.broker.message())));
  replica.set_in_step(standing.step.ok());
  replica.set_step_error(Printable(std::string(standing.step.message())));
  replica.set_poller(standing.poller);
  replica.set_position(standing.position);
  replica.set_lag_messages(static_cast<int64_t>(standing.lag));
  if (standing.step.ok()) return;
  message.set_state(v1::SERVER_STATE_OUT_OF_STEP);
  message.clear_version();
}

}  // namespace hubline
