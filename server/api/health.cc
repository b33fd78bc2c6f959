// gRPC's standard health service. It needs no token.

#include <algorithm>
#include <string>
#include <thread>

#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "grpc/health/v1/health.pb.h"
#include "server/api/methods.h"
#include "server/api/services.h"

namespace hubline {
namespace {

using grpc::health::v1::HealthCheckRequest;
using grpc::health::v1::HealthCheckResponse;

constexpr char kLivenessService[] = "liveness";
constexpr int64_t kMostHealthCheckBytes = 4096;

const std::string& ServiceAskedFor(const Invocation& it) {
  return static_cast<const HealthCheckRequest&>(it.request).service();
}

HealthCheckResponse::ServingStatus HealthOf(const std::string& name, const Readiness& readiness) {
  if (name == kLivenessService) return HealthCheckResponse::SERVING;
  const auto has_name = [&](const auto* served) { return served->full_name() == name; };
  if (!name.empty() && std::ranges::none_of(ApiServices(), has_name)) {
    return HealthCheckResponse::SERVICE_UNKNOWN;
  }
  return readiness.IsReady() ? HealthCheckResponse::SERVING : HealthCheckResponse::NOT_SERVING;
}

absl::Status CheckHealth(const ServerParts& parts, const Invocation& it) {
  auto& response = static_cast<HealthCheckResponse&>(*it.response);
  response.set_status(HealthOf(ServiceAskedFor(it), parts.readiness));
  if (response.status() != HealthCheckResponse::SERVICE_UNKNOWN) return absl::OkStatus();
  return absl::NotFoundError("service " + Quote(ServiceAskedFor(it)) + " is unknown");
}

absl::Status WatchHealth(const ServerParts& parts, const Invocation& it) {
  for (HealthCheckResponse sent;; std::this_thread::sleep_for(kCallerCheckPeriod)) {
    // Read before the health, so that the last message of a stopping server is NOT_SERVING.
    const bool stopping = parts.lifecycle.phase() == Phase::kStopping;
    if (const auto health = HealthOf(ServiceAskedFor(it), parts.readiness);
        health != sent.status()) {
      sent.set_status(health);
      if (!it.exchange.Send(sent)) return WhyGone(it.ticket);
    }
    if (stopping) return absl::UnavailableError("the server is shutting down");
    RETURN_IF_ERROR(it.ticket());
  }
}

}  // namespace

void AddHealthMethods(const Binder& api) {
  Capacity& capacity = api.parts.capacity;
  const auto& health = *HealthCheckRequest::descriptor()->file()->service(0);
  api.gateway.Add(health, "Check", {Anyone::kAtAll, &capacity.health_checks, kMostHealthCheckBytes},
                  std::bind_front(CheckHealth, api.parts));
  api.gateway.Add(health, "Watch", {Anyone::kAtAll, &capacity.side_streams, kMostHealthCheckBytes},
                  std::bind_front(WatchHealth, api.parts));
}

}  // namespace hubline
