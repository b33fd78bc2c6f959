// Serves /metrics to Prometheus. One thread tends all connections, so idle ones hold up no scrape.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "prometheus/collectable.h"
#include "server/base/listener.h"

struct MHD_Daemon;

namespace hubline {

class MetricsServer {
 public:
  using Collectables = std::vector<std::shared_ptr<prometheus::Collectable>>;

  MetricsServer(const Listener& listener, int most_connections, Collectables collectables);
  ~MetricsServer();

  MetricsServer(const MetricsServer&) = delete;
  MetricsServer& operator=(const MetricsServer&) = delete;

  const Address& address() const { return address_; }

 private:
  const Address address_;
  Collectables collectables_;
  std::vector<MHD_Daemon*> daemons_;
};

}  // namespace hubline
