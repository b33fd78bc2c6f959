// Checks requests and turns them into the core's types. Each error names the field and its value.
#pragma once

#include "absl/status/statusor.h"
#include "core/areas/travel_surface.h"
#include "core/journey/question.h"
#include "core/planner/planner.h"
#include "core/timetable/delays.h"
#include "hubline/v1/delay_service.pb.h"
#include "hubline/v1/journey_service.pb.h"
#include "server/api/request_reader.h"

namespace hubline {

template <typename AnyQuestion>
struct QueryOf {
  AnyQuestion question;
  PlanOptions plan;
  LegDetails details;
};

using Query = QueryOf<Question>;

// `reader` keeps the first error. If it has one, the query must not be used.
Query ReadQuery(const v1::GetEarliestArrivalRequest& request, const Limits& defaults,
                RequestReader& reader);
Query ReadQuery(const v1::GetLatestDepartureRequest& request, const Limits& defaults,
                RequestReader& reader);
Query ReadQuery(const v1::GetProfileRequest& request, const Limits& defaults,
                RequestReader& reader);
Query ReadQuery(const v1::GetParetoJourneysRequest& request, const Limits& defaults,
                RequestReader& reader);
Query ReadQuery(const v1::ListJourneysRequest& request, const Limits& defaults,
                RequestReader& reader);
QueryOf<MatrixQuestion> ReadQuery(const v1::GetTravelTimeMatrixRequest& request,
                                  const Limits& defaults, RequestReader& reader);
QueryOf<ReachQuestion> ReadQuery(const v1::GetReachableStopsRequest& request,
                                 const Limits& defaults, RequestReader& reader);
// Leaves max_travel_time to its caller.
QueryOf<SurfaceQuestion> ReadQuery(const v1::GetIsochronesRequest& request, const Limits& defaults,
                                   RequestReader& reader);

// Checks only the syntax. MatchDelay later checks the report against the schedule.
absl::StatusOr<DelayReport> ReadDelayReport(const v1::DelayReport& message);

}  // namespace hubline
