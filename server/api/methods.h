// Binds RPCs to their handlers, which know nothing of the transport and run on many threads.
#pragma once

#include <string>
#include <utility>

#include "absl/strings/strip.h"
#include "server/api/server_parts.h"
#include "server/service/gateway.h"

namespace hubline {

// Finds a handler's RPC by its request type: FooRequest belongs to Foo, of the service in the same
// .proto file. The parts must outlive the gateway.
struct Binder {
  template <typename Request, typename Response>
  void Bind(absl::Status (*handle)(const ServerParts&, Request&, Ticket&, Response&),
            const MethodRules& rules = {}) const {
    Add<Request>(rules, [&server = parts, handle](const Invocation& it) {
      return handle(server, static_cast<Request&>(it.request), it.ticket,
                    static_cast<Response&>(*it.response));
    });
  }

  template <typename Request, typename Response>
  void Bind(absl::Status (*handle)(const ServerParts&, Request&, Ticket&, Send<Response>),
            const MethodRules& rules = {}) const {
    Add<Request>(rules, [&server = parts, handle](const Invocation& it) {
      return handle(server, static_cast<Request&>(it.request), it.ticket,
                    [&](const Response& reply) { return it.exchange.Send(reply); });
    });
  }

  template <typename Request>
  void Add(const MethodRules& rules, Gateway::Handler handler) const {
    const google::protobuf::Descriptor& request = *Request::descriptor();
    gateway.Add(*request.file()->service(0),
                std::string(absl::StripSuffix(request.name(), "Request")), rules,
                std::move(handler));
  }

  const ServerParts& parts;
  Gateway& gateway;
};

// Each is defined beside its handlers. A new RPC takes one line in one of them.
void AddQuestionMethods(const Binder& api);
void AddListMethod(const Binder& api);
void AddTravelTimeMethods(const Binder& api);
void AddWatchMethods(const Binder& api);
void AddNetworkMethods(const Binder& api);
void AddUpdateMethods(const Binder& api);
void AddStatusMethod(const Binder& api);
void AddHealthMethods(const Binder& api);
void AddReflectionMethods(const Binder& api);

}  // namespace hubline
