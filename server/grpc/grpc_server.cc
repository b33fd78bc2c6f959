#include "server/grpc/grpc_server.h"

#include <condition_variable>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/base/acceptor.h"
#include "server/grpc/grpc_exchange.h"
#include "server/grpc/tls_credentials.h"

namespace hubline {
namespace {

// For refusals, and for last replies, which are written after a call has left its place.
constexpr int kSpareThreads = 256;
constexpr int kMostIdleThreads = 64;

constexpr int kHandshakeMilliseconds = 10'000;
constexpr int kShortestPingMilliseconds = 5000;

// gRPC buffers a whole request before the gateway sees its size, so it needs limits of its own.
void LimitBuffers(const GrpcOptions& options, grpc::ServerBuilder& builder) {
  grpc::ResourceQuota quota("hubline");
  quota.Resize(options.limits.memory / 2 + 2 * options.limits.message_bytes);
  builder.SetResourceQuota(quota);
  builder.SetMaxReceiveMessageSize(static_cast<int>(options.limits.message_bytes));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, options.places);
  // It would inflate a request to any size before it checks that.
  builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
}

void LimitConnections(const LimitFlags& limits, grpc::ServerBuilder& builder) {
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMilliseconds);
  // A client that vanishes with no word would otherwise keep its streams' places for two hours.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, limits.keepalive * 1000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, limits.keepalive * 1000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);  // No limit.
  // Clients ping too, to notice a dead link.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kShortestPingMilliseconds);
  // Calls under way go on, however long they take.
  if (limits.connection_age > 0) {
    builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS, limits.connection_age * 1000);
  }
}

}  // namespace

// Invariant: each idle thread has one RequestCall pending, so every call that arrives has a thread.
class GrpcServer::Parts {
 public:
  Parts(const Gateway& gateway, std::vector<int> sockets, const GrpcOptions& options)
      : gateway_(gateway), options_(options) {
    // Debian's Abseil otherwise tracks the order of all of gRPC's locks, under one global lock.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
    grpc::ServerBuilder builder;
    LimitBuffers(options, builder);
    LimitConnections(options.limits, builder);
    if (!options.tls.certificate.empty()) tls_.emplace(options.tls);
    door_ = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
        tls_ ? tls_->credentials() : grpc::InsecureServerCredentials());
    builder.RegisterAsyncGenericService(&generic_);
    arrivals_ = builder.AddCompletionQueue();
    server_ = builder.BuildAndStart();
    {
      const std::lock_guard lock(mutex_);
      AddThread();
    }
    acceptor_.emplace(std::move(sockets), options.file_limit, [this](int connection) {
      grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters parameters;
      parameters.fd = connection;
      door_->HandleNewConnection(&parameters);
    });
  }

  ~Parts() {
    acceptor_.reset();
    std::unique_lock lock(mutex_);
    stopping_ = true;
    lock.unlock();
    server_->Shutdown(std::chrono::system_clock::now() + options_.drain_time);
    lock.lock();
    thread_ended_.wait(lock, [this] { return threads_ == 0; });
    arrivals_->Shutdown();
    void* tag = nullptr;
    for (bool ok = false; arrivals_->Next(&tag, &ok);) {
    }
  }

  const TlsCredentials& tls() const { return *tls_; }

 private:
  // Needs the mutex. Without a new thread, calls wait for one that is busy.
  void AddThread() try {
    std::thread([this] { Work(); }).detach();
    ++threads_;
    ++idle_;
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
  }

  void Work() {
    while (const std::unique_ptr<GrpcExchange> exchange = AwaitCall()) {
      gateway_.Serve(*exchange);
      const std::lock_guard lock(mutex_);
      ++idle_;
    }
    const std::lock_guard lock(mutex_);
    --threads_;
    thread_ended_.notify_all();
  }

  // Null if the thread is to end. Either way it is no longer idle.
  std::unique_ptr<GrpcExchange> AwaitCall() {
    std::unique_lock lock(mutex_);
    if (stopping_ || idle_ > kMostIdleThreads) {
      --idle_;
      return nullptr;
    }
    lock.unlock();
    void* tag =
        new GrpcExchange(generic_, *arrivals_, std::chrono::seconds(options_.limits.stall_time));
    bool has_call = false;
    arrivals_->Next(&tag, &has_call);  // It may be the one that another thread asked for.
    std::unique_ptr<GrpcExchange> exchange(static_cast<GrpcExchange*>(tag));
    lock.lock();
    --idle_;
    if (!has_call) return nullptr;
    if (idle_ == 0 && !stopping_ && threads_ < options_.places + kSpareThreads) AddThread();
    return exchange;
  }

  const Gateway& gateway_;
  const GrpcOptions options_;
  std::optional<TlsCredentials> tls_;
  grpc::AsyncGenericService generic_;
  std::unique_ptr<grpc::ServerCompletionQueue> arrivals_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> door_;
  std::optional<Acceptor> acceptor_;

  std::mutex mutex_;
  std::condition_variable thread_ended_;
  int threads_ = 0;
  int idle_ = 0;
  bool stopping_ = false;
};

GrpcServer::GrpcServer(const Gateway& gateway, Listener listener, const GrpcOptions& options)
    : address_(std::move(listener.address)),
      parts_(std::make_unique<Parts>(gateway, std::move(listener.sockets), options)) {}

GrpcServer::~GrpcServer() = default;

void GrpcServer::RenewTls(const TlsFiles& files) { parts_->tls().Renew(files); }

}  // namespace hubline
