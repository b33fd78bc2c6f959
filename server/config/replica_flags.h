// What the command line says about the broker that replicas share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/feed/time.h"
#include "server/config/flag_parser.h"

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

struct ReplicaFlags {
  NatsOptions broker;
  Seconds lease = 10;
  std::optional<Seconds> grace;

  bool shared() const { return !broker.servers.empty(); }
};

// The values of --delay_log and --delay_log_credentials, as they were given.
struct BrokerArguments {
  std::string urls;
  std::string credentials_file;
};

// Fills in the servers and credentials of `broker`, and checks them against the rest. An error
// names the flag, and repeats no URL and no secret.
absl::Status ReadBrokerFlags(const BrokerArguments& arguments, NatsOptions& broker);

void AddReplicaFlags(CLI::App& app, ReplicaFlags& replica, BrokerArguments& arguments);

}  // namespace hubline
