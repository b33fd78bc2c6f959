// Finds the planner that may answer a request.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "hubline/v1/query.pb.h"
#include "server/state/live/lifecycle.h"

namespace hubline {

// How far behind the live updates an answer may be.
absl::Duration AgeAllowed(bool schedule_only, const google::protobuf::Duration& max_staleness = {});

// Waits for the feed to load, and briefly for `min_version`. Fails with Unavailable if that does
// not come or the server is cut off for longer than `age_allowed`, and as Lifecycle's waits do.
absl::StatusOr<std::shared_ptr<const Planner>> AwaitPlanner(const Lifecycle& lifecycle,
                                                            const v1::TimetableVersion& min_version,
                                                            absl::Duration age_allowed,
                                                            CallerCheck caller);

inline absl::StatusOr<std::shared_ptr<const Planner>> AwaitPlanner(const Lifecycle& lifecycle,
                                                                   const v1::QueryOptions& options,
                                                                   CallerCheck caller) {
  return AwaitPlanner(lifecycle, options.min_version(),
                      AgeAllowed(options.schedule_only(), options.max_staleness()), caller);
}

}  // namespace hubline
