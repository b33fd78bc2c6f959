#include "server/service/gateway.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <memory>
#include <utility>

#include "absl/hash/hash.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "google/protobuf/arena.h"
#include "google/protobuf/descriptor.pb.h"
#include "io/realtime/decoded_size.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::Message;

// What is decoded from a request this short fits into the memory that every call holds.
constexpr int64_t kMostUncountedBytes = 1024;

// A request of the largest size may decode to this many times as much.
constexpr int64_t kMostDecodedGrowth = 16;

const Message* PrototypeOf(const Descriptor& type) {
  return google::protobuf::MessageFactory::generated_factory()->GetPrototype(&type);
}

// An upper bound: no field takes more than the 16 bytes of a repeated field's header.
int64_t SizeOfMessage(const Descriptor& type) { return 48 + 16 * type.field_count(); }

// Room on the stack for a usual reply, so that it does not allocate its many small parts.
class ReplyArena {
 public:
  Message* Make(const Message& prototype) { return prototype.New(&arena_); }

 private:
  alignas(std::max_align_t) std::array<char, 16 << 10> block_;
  google::protobuf::Arena arena_{block_.data(), block_.size()};
};

// A request or an error's text can hold a token or a passenger's address, so the line has neither.
void LogCall(const char* transport, const std::string& rpc, const absl::Status& status,
             std::chrono::duration<double, std::milli> time) {
  spdlog::info("call transport={} rpc={} code={} ms={:.2f}", transport, rpc,
               absl::StatusCodeToString(status.code()), time.count());
}

}  // namespace

bool HasSideEffects(const google::protobuf::MethodDescriptor& method) {
  const bool is_health = method.service()->name() == "Health";  // Its file does not say.
  return !is_health &&
         method.options().idempotency_level() != google::protobuf::MethodOptions::NO_SIDE_EFFECTS;
}

void Gateway::Add(const google::protobuf::ServiceDescriptor& service, const std::string& name,
                  MethodRules rules, Handler handler) {
  const google::protobuf::MethodDescriptor* const method = service.FindMethodByName(name);
  if (rules.places == nullptr) {
    const auto* const named = std::get_if<Role>(&rules.audience);
    const Role role = named != nullptr ? *named : Role::kQuery;
    rules.places =
        method->server_streaming() ? &capacity_.StreamsOf(role) : &capacity_.CallsOf(role);
  }
  methods_[absl::StrCat("/", service.full_name(), "/", name)] = {
      method, PrototypeOf(*method->input_type()), PrototypeOf(*method->output_type()), rules,
      std::move(handler)};
  if (std::ranges::count(services_, &service) == 0) services_.push_back(&service);
}

std::optional<Gateway::Shape> Gateway::Find(std::string_view path) const {
  const auto found = methods_.find(absl::string_view(path.data(), path.size()));
  if (found == methods_.end()) return std::nullopt;
  return Shape{found->second.descriptor, found->second.rules.most_request_bytes,
               found->second.rules.audience};
}

void Gateway::Serve(Exchange& exchange) const {
  const auto found =
      methods_.find(absl::string_view(exchange.path().data(), exchange.path().size()));
  if (found == methods_.end()) {
    return exchange.Finish(absl::UnimplementedError("there is no such method"), nullptr);
  }
  const auto start = std::chrono::steady_clock::now();
  const absl::Status status = ServeMethod(found->second, exchange);
  if (!logs_calls_) return;
  LogCall(exchange.transport(), found->second.descriptor->name(), status,
          std::chrono::steady_clock::now() - start);
}

void Gateway::NoteRefusal(const char* transport, const google::protobuf::MethodDescriptor& method,
                          const absl::Status& reason) const {
  metrics_.CountRefusal(method.input_type(), reason.code());
  if (logs_calls_) LogCall(transport, method.name(), reason, {});
}

absl::Status Gateway::ServeMethod(const Method& method, Exchange& exchange) const {
  const MethodRules& rules = method.rules;
  // Checked again during the call, so that revoking a token ends its streams too.
  Pass pass(keyring_, rules.audience, exchange.authorization());
  const auto caller = [&] {
    const absl::Status allowed = pass.Check();
    return allowed.ok() ? exchange.CheckCaller() : allowed;
  };
  const auto holder = [&] { return absl::HashOf(exchange.connection(), &method); };
  Ticket ticket(capacity_,
                {.places = *rules.places,
                 .is_stream = method.descriptor->server_streaming(),
                 .is_question = rules.audience != Audience(Role::kIngest),
                 .is_often_long = rules.is_often_long},
                caller, holder);
  absl::Status status = pass.Check();
  if (status.ok()) status = ticket.Enter();
  if (!status.ok()) {
    status = Refuse(method, status);
  } else if (method.descriptor->client_streaming()) {
    status = ServeEach(method, pass, ticket, exchange);
  } else {
    return ServeOne(method, ticket, exchange);
  }
  ticket.Leave();
  exchange.Finish(status, nullptr);
  return status;
}

absl::Status Gateway::ServeOne(const Method& method, Ticket& ticket, Exchange& exchange) const {
  ReplyArena arena;
  const std::unique_ptr<Message> request(method.request->New());
  const Invocation invocation{
      ticket, exchange, *request,
      method.descriptor->server_streaming() ? nullptr : arena.Make(*method.response)};
  const std::optional<int64_t> size = exchange.AwaitRequest(/*may_idle=*/false);
  absl::Status status = size ? Decode(method, *size, invocation)
                             : absl::InvalidArgumentError("the call has no request");
  status = status.ok() ? Handle(method, invocation) : Refuse(method, status);
  ticket.Leave();
  exchange.Finish(status, status.ok() ? invocation.response : nullptr);
  return status;
}

absl::Status Gateway::ServeEach(const Method& method, Pass& pass, Ticket& ticket,
                                Exchange& exchange) const {
  while (const std::optional<int64_t> size = exchange.AwaitRequest(/*may_idle=*/true)) {
    ReplyArena arena;
    const Invocation invocation{ticket, exchange, *arena.Make(*method.request),
                                arena.Make(*method.response)};
    absl::Status status = pass.Check();
    if (status.ok()) status = Decode(method, *size, invocation);
    if (!status.ok()) return Refuse(method, status);
    status = Handle(method, invocation);
    ticket.EndWork();
    if (!status.ok() && !method.rules.outlasts_failures) return status;
    if (!exchange.Send(*invocation.response)) return WhyGone(ticket);
    ticket.Hold(0).IgnoreError();
    ticket.HoldRequest(0).IgnoreError();
  }
  return absl::OkStatus();
}

absl::Status Gateway::Decode(const Method& method, int64_t size,
                             const Invocation& invocation) const {
  const int64_t most = method.rules.most_request_bytes;
  if (size > most) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the request has ", size, " bytes, and one of ", method.descriptor->name(),
                     " may have at most ", most));
  }
  if (size > kMostUncountedBytes) RETURN_IF_ERROR(invocation.ticket.HoldRequest(size));
  ASSIGN_OR_RETURN(const std::string bytes, invocation.exchange.TakeRequest());
  if (std::ssize(bytes) > kMostUncountedBytes) {
    const int64_t decoded = DecodedSize(bytes, *method.descriptor->input_type(), SizeOfMessage);
    if (decoded > kMostDecodedGrowth * std::max(most, kMostQuestionBytes)) {
      return absl::ResourceExhaustedError(absl::StrCat("the request has more fields than one of ",
                                                       method.descriptor->name(), " may have"));
    }
    RETURN_IF_ERROR(invocation.ticket.HoldRequest(size + decoded));
  }
  if (invocation.request.ParseFromString(bytes)) return absl::OkStatus();
  return absl::InvalidArgumentError("the request cannot be decoded; is all of its text UTF-8?");
}

absl::Status Gateway::Handle(const Method& method, const Invocation& invocation) const {
  const auto start = std::chrono::steady_clock::now();
  absl::Status status = method.handler(invocation);
  metrics_.CountRequest(method.descriptor->input_type(), status.code(),
                        absl::FromChrono(std::chrono::steady_clock::now() - start));
  return status;
}

absl::Status Gateway::Refuse(const Method& method, absl::Status reason) const {
  metrics_.CountRefusal(method.descriptor->input_type(), reason.code());
  return reason;
}

}  // namespace hubline
