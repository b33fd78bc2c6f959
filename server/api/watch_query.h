// Reads what a watch is asked to follow.
#pragma once

#include <vector>

#include "core/planner/planner.h"
#include "core/watch/journey_watch.h"
#include "server/api/journey_id.h"
#include "server/api/walks.h"

namespace hubline {

struct WatchQuery {
  WatchedJourney journey;
  std::vector<int> leg_indices;  // Of each ride, in the request's journey.
  std::vector<v1::Run> runs;     // Of each ride, as the caller spelled them.
  AskedTerms terms;
  LegDetails details;
};

// The journey may come from another schedule, so only the request's own ids must be in this one.
absl::StatusOr<WatchQuery> ReadWatch(const v1::WatchJourneyRequest& request,
                                     const Planner& planner);

// The terms under the planner's schedule. A ban, via stop or listed stop that this lacks is left
// out. Fails with NotFound if it lacks the destination.
absl::StatusOr<WatchTerms> ResolveTerms(AskedTerms terms, const Planner& planner);

}  // namespace hubline
