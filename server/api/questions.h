// The RPCs that plan: journeys, matrices and reach. Thread-safe.
#pragma once

#include "absl/status/status.h"
#include "hubline/v1/journey_service.pb.h"
#include "server/monitoring/metrics.h"
#include "server/service/ticket.h"
#include "server/state/live/lifecycle.h"

namespace hubline {

class Questions {
 public:
  // Both must outlive this.
  Questions(const Lifecycle& lifecycle, Metrics& metrics)
      : lifecycle_(lifecycle), metrics_(metrics) {}

  absl::Status GetEarliestArrival(const v1::GetEarliestArrivalRequest& request, Ticket& ticket,
                                  v1::GetEarliestArrivalResponse& response) const;
  absl::Status GetLatestDeparture(const v1::GetLatestDepartureRequest& request, Ticket& ticket,
                                  v1::GetLatestDepartureResponse& response) const;
  absl::Status GetProfile(const v1::GetProfileRequest& request, Ticket& ticket,
                          v1::GetProfileResponse& response) const;
  absl::Status GetParetoJourneys(const v1::GetParetoJourneysRequest& request, Ticket& ticket,
                                 v1::GetParetoJourneysResponse& response) const;

  // A failure is also written into the response, since it does not end the stream.
  absl::Status PlanJourneys(const v1::PlanJourneysRequest& request, Ticket& ticket,
                            v1::PlanJourneysResponse& response) const;

  absl::Status GetTravelTimeMatrix(const v1::GetTravelTimeMatrixRequest& request, Ticket& ticket,
                                   Send<v1::GetTravelTimeMatrixResponse> send) const;
  absl::Status GetReachableStops(const v1::GetReachableStopsRequest& request, Ticket& ticket,
                                 v1::GetReachableStopsResponse& response) const;

 private:
  // The answer is counted for `rpc`.
  template <typename Request, typename Response>
  absl::Status Plan(Rpc rpc, const Request& request, Ticket& ticket, Response& response) const;

  absl::Status PlanStreamed(const v1::PlanJourneysRequest& request, Ticket& ticket,
                            v1::PlanJourneysResponse& response) const;

  const Lifecycle& lifecycle_;
  Metrics& metrics_;
};

}  // namespace hubline
