// The parts of a running server, as the handlers and the metrics see them.
#pragma once

#include "hubline/v1/query.pb.h"
#include "server/base/server_clock.h"
#include "server/monitoring/metrics.h"
#include "server/service/capacity.h"
#include "server/service/keyring.h"
#include "server/state/live/readiness.h"
#include "server/state/replicas/replica.h"

namespace hubline {

// The updater, the keeper and the sources may be used once the lifecycle has a planner.
struct ServerParts {
  const LimitFlags& limits;
  const ServerClock& clock;
  Metrics& metrics;
  const Lifecycle& lifecycle;
  Capacity& capacity;
  const Keyring& keyring;
  Updater& updater;
  ScheduleKeeper& keeper;
  const SourceKeeper& sources;
  const Replica& replica;
  const Readiness& readiness;
};

// How long a replica may have been cut off from its broker, and still answer.
inline absl::Duration AgeAllowed(bool schedule_only,
                                 const google::protobuf::Duration& max_staleness = {}) {
  return schedule_only ? absl::InfiniteDuration() : absl::Seconds(max_staleness.seconds());
}

inline auto AwaitPlanner(const ServerParts& parts, const v1::QueryOptions& options,
                         CallerCheck caller) {
  return parts.lifecycle.AwaitPlanner(options.min_version().sequence(),
                                      AgeAllowed(options.schedule_only(), options.max_staleness()),
                                      caller);
}

}  // namespace hubline
