// Carries the service's calls over gRPC, each on a thread of its own.
#pragma once

#include <chrono>
#include <memory>

#include "server/base/listener.h"
#include "server/config/limit_flags.h"
#include "server/config/security_flags.h"
#include "server/service/gateway.h"

namespace hubline {

struct GrpcOptions {
  LimitFlags limits;
  TlsFiles tls;
  int places = 0;      // The most calls that the service lets in.
  int file_limit = 0;  // No connection is taken once this many files are open.
  std::chrono::seconds drain_time{};
};

class GrpcServer {
 public:
  // `gateway` must outlive this.
  GrpcServer(const Gateway& gateway, Listener listener, const GrpcOptions& options);

  // Gives the calls under way the drain time to finish, and cancels the rest. Stop the lifecycle
  // first, which ends the calls that only wait.
  ~GrpcServer();

  const Address& address() const { return address_; }

  // For a server that was started with TLS.
  void RenewTls(const TlsFiles& files);

 private:
  class Parts;  // gRPC's headers are slow to compile.

  const Address address_;
  const std::unique_ptr<Parts> parts_;
};

}  // namespace hubline
