// Real brokers and a real balancer, on loopback. Each function throws if it cannot do its work.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tests/server/child_process.h"
#include "tests/support/scratch_folder.h"

namespace hubline {

// Looks where `./dev test` unpacks daemons, on the PATH and in /usr/sbin. Empty if it is absent.
std::string FindDaemon(const std::string& name);

// A loopback port that is given to nobody else, even while its server is down.
class ReservedPort {
 public:
  ReservedPort();
  ~ReservedPort();

  ReservedPort(const ReservedPort&) = delete;
  ReservedPort& operator=(const ReservedPort&) = delete;

  const std::string& address() const { return address_; }  // As HOST:PORT.

 private:
  int socket_;
  std::string address_;
};

struct StreamFacts {
  uint64_t first = 0;
  uint64_t bytes = 0;
  int leader = 0;  // The number of its node.
  int64_t copies = 0;
  bool settled = false;  // Every node has all of it.
};

// One NATS server with JetStream, or a cluster of them.
class Broker {
 public:
  // Starts all the nodes. `settings` goes into the configuration of each.
  explicit Broker(int nodes, const std::string& settings = "");

  // For --delay_log. `secret` ends with its @.
  std::string Urls(const std::string& secret = "") const;

  void Start(int node);
  void Kill(int node) { nodes_[node]->process.reset(); }
  void Wipe(int node);  // One that was killed.

  // Of the stream "hubline", if it has a leader.
  std::optional<StreamFacts> Facts() const;

 private:
  struct Node {
    ScratchFolder folder;
    ReservedPort clients;
    ReservedPort peers;
    std::optional<ChildProcess> process;
  };

  std::vector<std::unique_ptr<Node>> nodes_;
};

// HAProxy, which sends each call to the next of these servers that takes connections.
class Balancer {
 public:
  // Given the address of each one's metrics, it skips those that are not ready too.
  explicit Balancer(const std::vector<std::string>& servers,
                    const std::vector<std::string>& metrics = {});

  const std::string& address() const { return port_.address(); }

 private:
  ScratchFolder folder_;
  ReservedPort port_;
  std::optional<ChildProcess> process_;
};

}  // namespace hubline
