#include "clients/cpp/client.h"

#include <grpcpp/client_context.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/support/channel_arguments.h>
#include <grpcpp/support/sync_stream.h>

#include <algorithm>
#include <random>
#include <thread>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "grpc/health/v1/health.grpc.pb.h"
#include "hubline/v1/admin_service.grpc.pb.h"
#include "hubline/v1/delay_service.grpc.pb.h"
#include "hubline/v1/journey_service.grpc.pb.h"
#include "hubline/v1/network_service.grpc.pb.h"

namespace hubline {

struct Client::Connection {
  Connection(const std::string& token, std::shared_ptr<grpc::Channel> opened)
      : authorization(token.empty() ? "" : "Bearer " + token), channel(std::move(opened)) {}

  std::string authorization;  // Empty without a token.
  std::shared_ptr<grpc::Channel> channel;
  std::unique_ptr<v1::JourneyService::Stub> journeys = v1::JourneyService::NewStub(channel);
  std::unique_ptr<v1::NetworkService::Stub> network = v1::NetworkService::NewStub(channel);
  std::unique_ptr<v1::DelayService::Stub> delays = v1::DelayService::NewStub(channel);
  std::unique_ptr<v1::AdminService::Stub> admin = v1::AdminService::NewStub(channel);
  std::unique_ptr<grpc::health::v1::Health::Stub> health =
      grpc::health::v1::Health::NewStub(channel);
};

// Sends the client's token as metadata, since gRPC's own call credentials require TLS.
class CallContext : public grpc::ClientContext {
 public:
  CallContext(const Client& client, absl::Time deadline) {
    set_deadline(absl::ToChronoTime(deadline));
    const std::string& authorization = client.connection_->authorization;
    if (!authorization.empty()) AddMetadata("authorization", authorization);
  }
};

namespace {

bool IsLoopback(const std::string& address) {
  return address.starts_with("127.") || address.starts_with("[::1]:") ||
         address.starts_with("localhost:");
}

bool TurnsTlsOn(const Credentials& credentials) {
  return credentials.tls || !credentials.server_ca.empty() || !credentials.server_name.empty() ||
         !credentials.client_cert.empty();
}

std::shared_ptr<grpc::ChannelCredentials> ChannelCredentialsOf(const Credentials& credentials) {
  if (!TurnsTlsOn(credentials)) return grpc::InsecureChannelCredentials();
  return grpc::SslCredentials({.pem_root_certs = credentials.server_ca,
                               .pem_private_key = credentials.client_key,
                               .pem_cert_chain = credentials.client_cert});
}

std::shared_ptr<grpc::Channel> OpenChannel(const std::string& address,
                                           const Credentials& credentials) {
  grpc::ChannelArguments arguments;
  // A long profile with its intermediate calls passes the default of 4 MB.
  arguments.SetMaxReceiveMessageSize(256 << 20);
  // By default a server that starts late can go unnoticed for two minutes.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // Without pings, a watch on a dead link would wait for ever.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 15'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 10'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);  // No limit.
  // gRPC would send even these through $http_proxy, which cannot reach them.
  if (IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  if (!credentials.server_name.empty()) arguments.SetSslTargetNameOverride(credentials.server_name);
  return grpc::CreateCustomChannel(address, ChannelCredentialsOf(credentials), arguments);
}

absl::Status Unreachable(const Client& client, const std::string& cause) {
  // A port that wants TLS takes the connection, and closes it at the first plaintext bytes.
  const bool was_hung_up_on =
      cause.starts_with("failed to connect") &&
      (absl::StrContains(cause, "Socket closed") || absl::StrContains(cause, "reset by peer"));
  return absl::UnavailableError(absl::StrCat(
      "cannot reach the server at ", client.address(), ": ", cause,
      was_hung_up_on && !client.uses_tls() ? "; if it has a certificate, turn on TLS with --tls"
                                           : ""));
}

absl::Status Explain(const Client& client, const grpc::Status& status) {
  switch (status.error_code()) {
    case grpc::StatusCode::UNAVAILABLE:
      if (!client.IsConnected()) return Unreachable(client, status.error_message());
      return absl::UnavailableError(absl::StrCat("the server at ", client.address(),
                                                 " is unavailable: ", status.error_message()));
    case grpc::StatusCode::DEADLINE_EXCEEDED:
      return absl::DeadlineExceededError(absl::StrCat("no reply from the server at ",
                                                      client.address(), " within ",
                                                      absl::FormatDuration(client.timeout())));
    case grpc::StatusCode::UNIMPLEMENTED:
      return absl::UnimplementedError(absl::StrCat(
          "the server at ", client.address(), " lacks this call: it is older, or is not Hubline"));
    default:
      // Both libraries number their codes alike.
      return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
  }
}

// A balancer resets the stream of a call whose server has died, which gRPC reports as CANCELLED or
// INTERNAL. The client's own cancellations never get here.
bool IsWorthRetrying(grpc::StatusCode code) {
  return code == grpc::StatusCode::UNAVAILABLE || code == grpc::StatusCode::CANCELLED ||
         code == grpc::StatusCode::INTERNAL;
}

// The deadline and the retries of one call.
class Attempts {
 public:
  explicit Attempts(const Client& client)
      : deadline_(absl::Now() + client.timeout()), most_retries_(client.retries()) {}

  absl::Time deadline() const { return deadline_; }

  void ForgetFailures() {
    retries_ = 0;
    pause_ = kFirstPause;
  }

  // Whether to try again. If so, it has waited.
  bool PauseAfter(const grpc::Status& status) {
    if (!IsWorthRetrying(status.error_code()) || retries_ >= most_retries_) return false;
    // Clients that failed together should not come back together.
    std::random_device random;
    const absl::Duration pause = pause_ * std::uniform_real_distribution(0.8, 1.2)(random);
    if (absl::Now() + pause >= deadline_) return false;
    absl::SleepFor(pause);
    ++retries_;
    pause_ = std::min(2 * pause_, absl::Seconds(1));
    return true;
  }

 private:
  static constexpr absl::Duration kFirstPause = absl::Milliseconds(50);

  absl::Time deadline_;
  int most_retries_;
  int retries_ = 0;
  absl::Duration pause_ = kFirstPause;
};

template <typename Stub, typename Request, typename Response>
absl::StatusOr<Response> Call(const Client& client, Stub& stub,
                              grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                           Response*),
                              const Request& request) {
  for (Attempts attempts(client);;) {
    CallContext context(client, attempts.deadline());
    Response response;
    const grpc::Status status = (stub.*method)(&context, request, &response);
    if (status.ok()) return response;
    if (!attempts.PauseAfter(status)) return Explain(client, status);
  }
}

struct Reading {
  bool any = false;
  bool wanted = true;
};

template <typename Reader, typename Response>
Reading ReadAll(grpc::ClientContext& context, Reader& reader,
                const std::function<bool(const Response&)>& take) {
  Reading reading;
  // After a cancellation too, since a stream cannot finish while it has unread messages.
  for (Response response; reader.Read(&response);) {
    reading.any = true;
    if (!reading.wanted || take(response)) continue;
    reading.wanted = false;
    context.TryCancel();
  }
  return reading;
}

// What becomes of a stream that fails after its first message.
enum class AfterCut : uint8_t { kFail, kResume };

// Each attempt sends `request` as it is by then.
template <typename Stub, typename Request, typename Response>
absl::Status ReadStream(const Client& client, Stub& stub,
                        std::unique_ptr<grpc::ClientReader<Response>> (Stub::*method)(
                            grpc::ClientContext*, const Request&),
                        const Request& request, const std::function<bool(const Response&)>& take,
                        AfterCut after_cut = AfterCut::kFail) {
  for (Attempts attempts(client);;) {
    CallContext context(client, attempts.deadline());
    const std::unique_ptr<grpc::ClientReader<Response>> reader = (stub.*method)(&context, request);
    const Reading reading = ReadAll(context, *reader, take);
    const grpc::Status status = reader->Finish();
    if (status.ok() || !reading.wanted) return absl::OkStatus();
    if (reading.any && after_cut == AfterCut::kFail) return Explain(client, status);
    if (reading.any) attempts.ForgetFailures();
    if (!attempts.PauseAfter(status)) return Explain(client, status);
  }
}

}  // namespace

absl::Status CheckCredentials(const Credentials& credentials) {
  if (!std::ranges::all_of(credentials.token, [](char c) { return absl::ascii_isgraph(c); })) {
    return absl::InvalidArgumentError("the token must be one word of visible ASCII characters");
  }
  if (credentials.client_cert.empty() != credentials.client_key.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key need each other");
  }
  return absl::OkStatus();
}

Client::Client(std::string address) : Client(std::move(address), Credentials()) {}

Client::Client(std::string address, const Credentials& credentials)
    : address_(std::move(address)),
      uses_tls_(TurnsTlsOn(credentials)),
      connection_(
          std::make_shared<Connection>(credentials.token, OpenChannel(address_, credentials))) {}

absl::StatusOr<Client> Client::Create(std::string address, const Credentials& credentials) {
  RETURN_IF_ERROR(CheckCredentials(credentials));
  return Client(std::move(address), credentials);
}

Client Client::WithTimeout(absl::Duration timeout) const {
  Client copy = *this;
  copy.timeout_ = timeout;
  return copy;
}

Client Client::WithRetries(int retries) const {
  Client copy = *this;
  copy.retries_ = retries;
  return copy;
}

absl::Status Client::AwaitConnection() const {
  const auto deadline = absl::ToChronoTime(absl::Now() + timeout_);
  if (connection_->channel->WaitForConnected(deadline)) return absl::OkStatus();
  return Unreachable(*this, absl::StrCat("no connection within ", absl::FormatDuration(timeout_)));
}

bool Client::IsConnected() const {
  return connection_->channel->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_READY;
}

absl::Status Client::CheckHealth() const { return CheckService(""); }

absl::Status Client::CheckLiveness() const { return CheckService("liveness"); }

absl::Status Client::CheckService(const std::string& service) const {
  namespace health = grpc::health::v1;
  health::HealthCheckRequest request;
  request.set_service(service);
  ASSIGN_OR_RETURN(const auto reply, Call(WithRetries(0), *connection_->health,
                                          &health::Health::Stub::Check, request));
  if (reply.status() == health::HealthCheckResponse::SERVING) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat("the server at ", address_, " is not serving"));
}

absl::StatusOr<v1::ListJourneysResponse> Client::ListJourneys(
    const v1::ListJourneysRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::ListJourneys, request);
}

absl::StatusOr<v1::GetJourneyResponse> Client::GetJourney(
    const v1::GetJourneyRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetJourney, request);
}

absl::StatusOr<v1::GetEarliestArrivalResponse> Client::GetEarliestArrival(
    const v1::GetEarliestArrivalRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetEarliestArrival,
              request);
}

absl::StatusOr<v1::GetLatestDepartureResponse> Client::GetLatestDeparture(
    const v1::GetLatestDepartureRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetLatestDeparture,
              request);
}

absl::StatusOr<v1::GetProfileResponse> Client::GetProfile(
    const v1::GetProfileRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetProfile, request);
}

absl::StatusOr<v1::GetParetoJourneysResponse> Client::GetParetoJourneys(
    const v1::GetParetoJourneysRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetParetoJourneys, request);
}

absl::Status Client::PlanJourneys(
    const std::function<std::optional<v1::PlanJourneysRequest>()>& next,
    const Take<v1::PlanJourneysResponse>& take) const {
  CallContext context(*this, absl::Now() + timeout_);
  const auto stream = connection_->journeys->PlanJourneys(&context);
  std::jthread writer([&] {
    while (const std::optional<v1::PlanJourneysRequest> request = next()) {
      if (!stream->Write(*request)) return;
    }
    stream->WritesDone();
  });
  const Reading reading = ReadAll(context, *stream, take);
  writer.join();
  const grpc::Status status = stream->Finish();
  return status.ok() || !reading.wanted ? absl::OkStatus() : Explain(*this, status);
}

absl::Status Client::GetTravelTimeMatrix(const v1::GetTravelTimeMatrixRequest& request,
                                         const Take<v1::GetTravelTimeMatrixResponse>& take) const {
  const int64_t row_size =
      int64_t{request.destinations_size()} * std::max(1, request.window().percentiles_size());
  int rows = 0;
  bool sound = true;
  bool wanted = true;
  const Take<v1::GetTravelTimeMatrixResponse> check =
      [&](const v1::GetTravelTimeMatrixResponse& part) {
        for (const v1::MatrixRow& row : part.rows()) {
          sound = sound && rows < request.origins_size() && row.origin_index() == rows &&
                  row.travel_seconds_size() == row_size;
          ++rows;
        }
        wanted = sound && take(part);
        return wanted;
      };
  absl::Status status = ReadStream(*this, *connection_->journeys,
                                   &v1::JourneyService::Stub::GetTravelTimeMatrix, request, check);
  if (!status.ok() || (sound && (!wanted || rows == request.origins_size()))) return status;
  return absl::InternalError(
      absl::StrCat("the server at ", address_, " gave a matrix of another shape than was asked"));
}

absl::StatusOr<v1::GetReachableStopsResponse> Client::GetReachableStops(
    const v1::GetReachableStopsRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetReachableStops, request);
}

absl::StatusOr<v1::GetIsochronesResponse> Client::GetIsochrones(
    const v1::GetIsochronesRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetIsochrones, request);
}

absl::StatusOr<v1::GetWalkResponse> Client::GetWalk(const v1::GetWalkRequest& request) const {
  return Call(*this, *connection_->journeys, &v1::JourneyService::Stub::GetWalk, request);
}

absl::Status Client::WatchJourney(const v1::WatchJourneyRequest& request,
                                  const Take<v1::WatchJourneyResponse>& take) const {
  const auto method = &v1::JourneyService::Stub::WatchJourney;
  if (request.journey_id().empty()) {
    return ReadStream(*this, *connection_->journeys, method, request, take);
  }
  v1::WatchJourneyRequest latest = request;
  const Take<v1::WatchJourneyResponse> follow = [&](const v1::WatchJourneyResponse& news) {
    if (!news.journey().id().empty()) latest.set_journey_id(news.journey().id());
    return take(news);
  };
  return ReadStream(*this, *connection_->journeys, method, latest, follow, AfterCut::kResume);
}

absl::StatusOr<v1::SearchPlacesResponse> Client::SearchPlaces(
    const v1::SearchPlacesRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::SearchPlaces, request);
}

absl::StatusOr<v1::SearchStopsResponse> Client::SearchStops(
    const v1::SearchStopsRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::SearchStops, request);
}

absl::Status Client::ListStops(const Take<v1::ListStopsResponse>& take) const {
  return ReadStream(*this, *connection_->network, &v1::NetworkService::Stub::ListStops,
                    v1::ListStopsRequest(), take);
}

absl::StatusOr<v1::GetStopResponse> Client::GetStop(const v1::GetStopRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::GetStop, request);
}

absl::StatusOr<v1::ListDeparturesResponse> Client::ListDepartures(
    const v1::ListDeparturesRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::ListDepartures, request);
}

absl::StatusOr<v1::GetTripResponse> Client::GetTrip(const v1::GetTripRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::GetTrip, request);
}

absl::StatusOr<v1::ListRoutesResponse> Client::ListRoutes(
    const v1::ListRoutesRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::ListRoutes, request);
}

absl::StatusOr<v1::GetRouteResponse> Client::GetRoute(const v1::GetRouteRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::GetRoute, request);
}

absl::StatusOr<v1::ListStreetsResponse> Client::ListStreets(
    const v1::ListStreetsRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::ListStreets, request);
}

absl::StatusOr<v1::ListAlertsResponse> Client::ListAlerts(
    const v1::ListAlertsRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::ListAlerts, request);
}

absl::StatusOr<v1::ListVehiclesResponse> Client::ListVehicles(
    const v1::ListVehiclesRequest& request) const {
  return Call(*this, *connection_->network, &v1::NetworkService::Stub::ListVehicles, request);
}

absl::StatusOr<v1::ReportDelaysResponse> Client::ReportDelays(
    const v1::ReportDelaysRequest& request) const {
  auto reply = Call(*this, *connection_->delays, &v1::DelayService::Stub::ReportDelays, request);
  if (reply.ok() && reply->verdicts_size() != request.reports_size()) {
    return absl::InternalError(absl::StrCat("the server at ", address_, " gave ",
                                            reply->verdicts_size(), " verdicts on ",
                                            request.reports_size(), " reports"));
  }
  return reply;
}

absl::StatusOr<v1::PushRealtimeResponse> Client::PushRealtime(
    const v1::PushRealtimeRequest& request) const {
  return Call(*this, *connection_->delays, &v1::DelayService::Stub::PushRealtime, request);
}

absl::StatusOr<v1::GetStatusResponse> Client::GetStatus(const v1::GetStatusRequest& request) const {
  return Call(*this, *connection_->admin, &v1::AdminService::Stub::GetStatus, request);
}

absl::StatusOr<v1::ReloadScheduleResponse> Client::ReloadSchedule() const {
  return Call(*this, *connection_->admin, &v1::AdminService::Stub::ReloadSchedule,
              v1::ReloadScheduleRequest());
}

}  // namespace hubline
