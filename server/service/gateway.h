// The steps of every call, whatever its transport: check the role, admit it, claim memory, decode,
// run the handler, and record metrics. Thread-safe, once all methods are added.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "google/protobuf/descriptor.h"
#include "server/monitoring/metrics.h"
#include "server/service/exchange.h"
#include "server/service/keyring.h"
#include "server/service/ticket.h"

namespace hubline {

// Larger than any real question: the longest lists of stops and bans, or a watched journey with all
// its calls.
inline constexpr int64_t kMostQuestionBytes = 1 << 20;

struct MethodRules {
  Audience audience = Role::kQuery;
  Quota* places = nullptr;  // By default the calls or streams of the audience's role.
  int64_t most_request_bytes = kMostQuestionBytes;
  bool is_often_long = false;

  // Errors are reported inside the replies, and so do not end the stream.
  bool outlasts_failures = false;
};

// The arguments of a handler, which may modify or empty the request.
struct Invocation {
  Ticket& ticket;
  Exchange& exchange;
  google::protobuf::Message& request;
  google::protobuf::Message* response;  // Null if the handler sends its replies itself.
};

bool HasSideEffects(const google::protobuf::MethodDescriptor& method);

class Gateway {
 public:
  using Handler = std::function<absl::Status(const Invocation&)>;

  // What a transport may need to know of a method before it reads a request.
  struct Shape {
    const google::protobuf::MethodDescriptor* descriptor = nullptr;
    int64_t most_request_bytes = 0;
    Audience audience;
  };

  // The first three must outlive this.
  Gateway(Capacity& capacity, const Keyring& keyring, Metrics& metrics, bool logs_calls = false)
      : capacity_(capacity), keyring_(keyring), metrics_(metrics), logs_calls_(logs_calls) {}

  // The method of `service` that has this name. A stream of requests has the handler called for
  // each.
  void Add(const google::protobuf::ServiceDescriptor& service, const std::string& name,
           MethodRules rules, Handler handler);

  const std::vector<const google::protobuf::ServiceDescriptor*>& services() const {
    return services_;
  }

  std::optional<Shape> Find(std::string_view path) const;

  // What Serve will say of this token, for a transport that must not buffer a stranger's request.
  absl::Status CheckRole(const Shape& method, std::string_view authorization) const {
    return Pass(keyring_, method.audience, authorization).Check();
  }

  // Returns once the call has ended.
  void Serve(Exchange& exchange) const;

  // Counts and logs a call that its transport refused by itself.
  void NoteRefusal(const char* transport, const google::protobuf::MethodDescriptor& method,
                   const absl::Status& reason) const;

 private:
  struct Method {
    const google::protobuf::MethodDescriptor* descriptor = nullptr;
    const google::protobuf::Message* request = nullptr;
    const google::protobuf::Message* response = nullptr;
    MethodRules rules;
    Handler handler;
  };

  // These two return the status with which they finished the call.
  absl::Status ServeMethod(const Method& method, Exchange& exchange) const;
  absl::Status ServeOne(const Method& method, Ticket& ticket, Exchange& exchange) const;

  absl::Status ServeEach(const Method& method, Pass& pass, Ticket& ticket,
                         Exchange& exchange) const;
  absl::Status Decode(const Method& method, int64_t size, const Invocation& invocation) const;
  absl::Status Handle(const Method& method, const Invocation& invocation) const;
  absl::Status Refuse(const Method& method, absl::Status reason) const;

  Capacity& capacity_;
  const Keyring& keyring_;
  Metrics& metrics_;
  const bool logs_calls_;
  absl::flat_hash_map<std::string, Method> methods_;  // By path.
  std::vector<const google::protobuf::ServiceDescriptor*> services_;
};

}  // namespace hubline
