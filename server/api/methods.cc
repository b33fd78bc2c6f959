#include "server/api/methods.h"

#include <string>

#include "absl/strings/strip.h"
#include "server/api/status_reply.h"

namespace hubline {
namespace {

// Each finds its RPC by the request, which is named for it and shares a file with its service.
class Binder {
 public:
  explicit Binder(Gateway& gateway) : gateway_(gateway) {}

  template <typename Owner, typename Request, typename Response>
  void Bind(const Owner& owner, absl::Status (Owner::*handle)(Request&, Ticket&, Response&) const,
            const MethodRules& rules = {}) {
    Add<Request>(rules, [&owner, handle](const Invocation& it) {
      return (owner.*handle)(static_cast<Request&>(it.request), it.ticket,
                             static_cast<Response&>(*it.response));
    });
  }

  template <typename Owner, typename Request, typename Response>
  void Bind(const Owner& owner,
            absl::Status (Owner::*handle)(Request&, Ticket&, Send<Response>) const,
            const MethodRules& rules = {}) {
    Add<Request>(rules, [&owner, handle](const Invocation& it) {
      return (owner.*handle)(static_cast<Request&>(it.request), it.ticket,
                             [&](const Response& reply) { return it.exchange.Send(reply); });
    });
  }

  template <typename Request>
  void Add(const MethodRules& rules, Gateway::Handler handler) {
    const google::protobuf::Descriptor& request = *Request::descriptor();
    gateway_.Add(*request.file()->service(0),
                 std::string(absl::StripSuffix(request.name(), "Request")), rules,
                 std::move(handler));
  }

 private:
  Gateway& gateway_;
};

}  // namespace

void AddApiMethods(const Handlers& handlers, const LimitFlags& limits, Capacity& capacity,
                   const Keyring& keyring, Gateway& gateway) {
  Binder api(gateway);
  const Questions& questions = handlers.questions();
  api.Bind(questions, &Questions::GetEarliestArrival);
  api.Bind(questions, &Questions::GetLatestDeparture);
  api.Bind(questions, &Questions::GetParetoJourneys);
  api.Bind(questions, &Questions::GetProfile, {.is_often_long = true});
  api.Bind(questions, &Questions::GetReachableStops, {.is_often_long = true});
  api.Bind(questions, &Questions::PlanJourneys, {.outlasts_failures = true});
  api.Bind(questions, &Questions::GetTravelTimeMatrix,
           {.most_request_bytes = limits.message_bytes});
  api.Bind(handlers.watches(), &Watches::WatchJourney, {.places = &capacity.watches});

  const NetworkHandlers& network = handlers.network();
  api.Bind(network, &NetworkHandlers::SearchStops);
  api.Bind(network, &NetworkHandlers::ListStops);
  api.Bind(network, &NetworkHandlers::GetStop);
  api.Bind(network, &NetworkHandlers::ListDepartures);
  api.Bind(network, &NetworkHandlers::GetTrip);

  const MethodRules update{.audience = Role::kIngest, .most_request_bytes = limits.message_bytes};
  api.Bind(handlers, &Handlers::ReportDelays, update);
  api.Bind(handlers, &Handlers::StreamDelays, update);
  api.Bind(handlers, &Handlers::PushRealtime, update);

  api.Bind(handlers, &Handlers::ReloadSchedule, {.audience = Role::kAdmin});
  // Callers of every role need the server's clock and zone.
  api.Add<v1::GetStatusRequest>(
      {.audience = Anyone::kWithAnyRole, .places = &capacity.CallsOf(Role::kAdmin)},
      [&handlers, &keyring](const Invocation& it) {
        auto& response = static_cast<v1::GetStatusResponse&>(*it.response);
        handlers.GetStatus(static_cast<v1::GetStatusRequest&>(it.request), response);
        if (!Pass(keyring, Role::kAdmin, it.exchange.authorization()).Check().ok()) {
          ClearAdminStatus(response);
        }
        return absl::OkStatus();
      });
}

}  // namespace hubline
