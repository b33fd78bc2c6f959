// The RPCs about stops, boards and trips. Thread-safe.
#pragma once

#include "absl/status/status.h"
#include "hubline/v1/network_service.pb.h"
#include "server/base/server_clock.h"
#include "server/service/ticket.h"
#include "server/state/live/lifecycle.h"

namespace hubline {

class NetworkHandlers {
 public:
  // Both must outlive this.
  NetworkHandlers(const Lifecycle& lifecycle, const ServerClock& clock)
      : lifecycle_(lifecycle), clock_(clock) {}

  absl::Status SearchStops(const v1::SearchStopsRequest& request, Ticket& ticket,
                           v1::SearchStopsResponse& response) const;
  absl::Status ListStops(const v1::ListStopsRequest& request, Ticket& ticket,
                         Send<v1::ListStopsResponse> send) const;
  absl::Status GetStop(const v1::GetStopRequest& request, Ticket& ticket,
                       v1::GetStopResponse& response) const;
  absl::Status ListDepartures(const v1::ListDeparturesRequest& request, Ticket& ticket,
                              v1::ListDeparturesResponse& response) const;
  absl::Status GetTrip(const v1::GetTripRequest& request, Ticket& ticket,
                       v1::GetTripResponse& response) const;

 private:
  Time Now() const { return absl::ToUnixSeconds(clock_.Now()); }

  const Lifecycle& lifecycle_;
  const ServerClock& clock_;
};

}  // namespace hubline
