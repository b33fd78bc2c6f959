// A blocking client of hubline.v1. It keeps gRPC's headers, which are slow to compile, from its
// callers.
//
// All methods may be called from several threads at once. Copies share one connection.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "hubline/v1/admin_service.pb.h"
#include "hubline/v1/delay_service.pb.h"
#include "hubline/v1/journey_service.pb.h"
#include "hubline/v1/network_service.pb.h"

namespace hubline {

inline constexpr char kDefaultServerAddress[] = "127.0.0.1:50051";
inline constexpr absl::Duration kDefaultCallTimeout = absl::Seconds(60);
inline constexpr int kDefaultRetries = 4;

// TLS and authentication. Setting any of the four strings after `tls` also turns TLS on.
struct Credentials {
  bool tls = false;
  std::string server_ca;    // As PEM. Empty means the system's authorities.
  std::string server_name;  // What the server's certificate names, if not the address's host.
  std::string client_cert;  // As PEM, for mutual TLS.
  std::string client_key;
  std::string token;  // A bearer token. It is sent with or without TLS.
};

// Fails with InvalidArgument, and repeats no secret.
absl::Status CheckCredentials(const Credentials& credentials);

// A failed call keeps the server's status code and message. UNAVAILABLE and DEADLINE_EXCEEDED get a
// message that names the address.
//
// A call that fails with UNAVAILABLE is sent again, after pauses that double from 50 ms, while its
// timeout lasts. So is one that fails with CANCELLED or INTERNAL, as when a server dies behind a
// balancer. Updates are absolute, so repeating one is safe unless another writer has changed the
// same run in between. A stream of replies is retried only until its first one, except for a
// watch by id, and PlanJourneys never.
class Client {
 public:
  // Takes each message of a stream. Returning false ends the call, as a success. The timeout is for
  // the whole stream.
  template <typename Response>
  using Take = std::function<bool(const Response&)>;

  // Connects on first use, without TLS. `address` is HOST:PORT, or any other target of gRPC.
  explicit Client(std::string address);

  // The same with credentials. Fails as CheckCredentials does.
  static absl::StatusOr<Client> Create(std::string address, const Credentials& credentials);

  // A client on the same connection whose calls may each take this long. It may be infinite.
  Client WithTimeout(absl::Duration timeout) const;

  // A client on the same connection that sends a call at most this many further times.
  Client WithRetries(int retries) const;

  const std::string& address() const { return address_; }
  bool uses_tls() const { return uses_tls_; }
  absl::Duration timeout() const { return timeout_; }
  int retries() const { return retries_; }

  // Keeps trying to connect until the timeout. Other calls soon fail where nothing listens.
  absl::Status AwaitConnection() const;
  bool IsConnected() const;

  // gRPC's standard check. Fails with Unavailable unless the server is ready. It is not retried.
  absl::Status CheckHealth() const;

  // The same, but a server that is not ready passes too.
  absl::Status CheckLiveness() const;

  absl::StatusOr<v1::ListJourneysResponse> ListJourneys(
      const v1::ListJourneysRequest& request) const;
  absl::StatusOr<v1::GetJourneyResponse> GetJourney(const v1::GetJourneyRequest& request) const;

  absl::StatusOr<v1::GetEarliestArrivalResponse> GetEarliestArrival(
      const v1::GetEarliestArrivalRequest& request) const;
  absl::StatusOr<v1::GetLatestDepartureResponse> GetLatestDeparture(
      const v1::GetLatestDepartureRequest& request) const;
  absl::StatusOr<v1::GetProfileResponse> GetProfile(const v1::GetProfileRequest& request) const;
  absl::StatusOr<v1::GetParetoJourneysResponse> GetParetoJourneys(
      const v1::GetParetoJourneysRequest& request) const;

  // Sends what `next` gives until it gives nothing, and hands over the answers as they come. `next`
  // runs on a thread of its own, and this returns only once that has returned.
  absl::Status PlanJourneys(const std::function<std::optional<v1::PlanJourneysRequest>()>& next,
                            const Take<v1::PlanJourneysResponse>& take) const;

  // The rows that are handed over come in order and are whole. After a success they were all.
  absl::Status GetTravelTimeMatrix(const v1::GetTravelTimeMatrixRequest& request,
                                   const Take<v1::GetTravelTimeMatrixResponse>& take) const;

  absl::StatusOr<v1::GetReachableStopsResponse> GetReachableStops(
      const v1::GetReachableStopsRequest& request) const;

  absl::StatusOr<v1::GetIsochronesResponse> GetIsochrones(
      const v1::GetIsochronesRequest& request) const;
  absl::StatusOr<v1::GetWalkResponse> GetWalk(const v1::GetWalkRequest& request) const;

  // Returns once the journey is over. With a journey_id, a watch that is cut off resumes from the
  // last journey that it gave, with all its retries anew. A leg_index then counts in that journey.
  absl::Status WatchJourney(const v1::WatchJourneyRequest& request,
                            const Take<v1::WatchJourneyResponse>& take) const;

  absl::StatusOr<v1::SearchPlacesResponse> SearchPlaces(
      const v1::SearchPlacesRequest& request) const;
  absl::StatusOr<v1::SearchStopsResponse> SearchStops(const v1::SearchStopsRequest& request) const;
  absl::Status ListStops(const Take<v1::ListStopsResponse>& take) const;
  absl::StatusOr<v1::GetStopResponse> GetStop(const v1::GetStopRequest& request) const;
  absl::StatusOr<v1::ListDeparturesResponse> ListDepartures(
      const v1::ListDeparturesRequest& request) const;
  absl::StatusOr<v1::GetTripResponse> GetTrip(const v1::GetTripRequest& request) const;
  absl::StatusOr<v1::ListRoutesResponse> ListRoutes(const v1::ListRoutesRequest& request) const;
  absl::StatusOr<v1::GetRouteResponse> GetRoute(const v1::GetRouteRequest& request) const;
  absl::StatusOr<v1::ListStreetsResponse> ListStreets(const v1::ListStreetsRequest& request) const;
  absl::StatusOr<v1::ListAlertsResponse> ListAlerts(const v1::ListAlertsRequest& request) const;
  absl::StatusOr<v1::ListVehiclesResponse> ListVehicles(
      const v1::ListVehiclesRequest& request) const;

  // A refused report is no failure of the call. A reply holds one verdict for each report.
  absl::StatusOr<v1::ReportDelaysResponse> ReportDelays(
      const v1::ReportDelaysRequest& request) const;

  // A refused trip update is no failure of the call.
  absl::StatusOr<v1::PushRealtimeResponse> PushRealtime(
      const v1::PushRealtimeRequest& request) const;

  absl::StatusOr<v1::GetStatusResponse> GetStatus(
      const v1::GetStatusRequest& request = v1::GetStatusRequest()) const;

  // Takes as long as the server needs to fetch and read its feeds.
  absl::StatusOr<v1::ReloadScheduleResponse> ReloadSchedule() const;

 private:
  struct Connection;
  friend class CallContext;

  Client(std::string address, const Credentials& credentials);

  absl::Status CheckService(const std::string& service) const;

  std::string address_;
  bool uses_tls_;
  absl::Duration timeout_ = kDefaultCallTimeout;
  int retries_ = kDefaultRetries;
  std::shared_ptr<const Connection> connection_;
};

}  // namespace hubline
