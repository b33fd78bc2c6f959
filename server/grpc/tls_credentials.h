// Credentials whose certificates can change while the server runs.
//
// gRPC renews certificates only by watching files. Those that it watches here are in memory, so it
// sees nothing that has not been decoded and checked, and never a key without its certificate.
#pragma once

#include <memory>

#include "grpcpp/security/server_credentials.h"
#include "server/config/security_flags.h"

namespace hubline {

class TlsCredentials {
 public:
  explicit TlsCredentials(const TlsFiles& files);
  ~TlsCredentials();

  TlsCredentials(const TlsCredentials&) = delete;
  TlsCredentials& operator=(const TlsCredentials&) = delete;

  // They must not outlive this.
  std::shared_ptr<grpc::ServerCredentials> credentials() const { return credentials_; }

  // New connections use these within a second.
  void Renew(const TlsFiles& files) const;

 private:
  int identity_;
  int authorities_;
  std::shared_ptr<grpc::ServerCredentials> credentials_;
};

}  // namespace hubline
