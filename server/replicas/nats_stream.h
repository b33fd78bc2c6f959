// A stream on NATS JetStream.
//
// It asks for messages by position, and so needs no consumer that could be lost with its node. Nor
// does it have the broker refuse duplicates or stale writers: the ledger does that, with no window
// of time, and the nodes of older brokers can disagree after such refusals.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/replicas/stream.h"

namespace hubline {

struct NatsOptions {
  std::vector<std::string> servers;  // Each HOST:PORT. At least one.
  std::string stream = "hubline";
  int copies = 0;  // Of a stream that has to be made. 0 means as many as there are nodes, up to 3.

  // Secret. At most one of: a user and password, a token, a NATS credentials file.
  std::string user;
  std::string password;
  std::string token;
  std::string credentials_file;

  bool tls = false;
  std::string ca_file;  // Empty means the system's authorities.
  std::string certificate_file;
  std::string key_file;
};

// It connects again whenever it has to. A broker that is down is no error here, but one that
// refuses the credentials or fails the checks of TLS is, and so is a stream that can lose messages.
// No error holds a secret.
absl::StatusOr<std::unique_ptr<Stream>> OpenNatsStream(const NatsOptions& options);

}  // namespace hubline
