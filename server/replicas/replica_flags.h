// What the command line says about the broker that replicas share.
#pragma once

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "core/timetable/time.h"
#include "server/flag_parser.h"
#include "server/replicas/nats_stream.h"

namespace hubline {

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

void AddReplicaFlags(FlagParser& parser, ReplicaFlags& replica, BrokerArguments& arguments);

}  // namespace hubline
