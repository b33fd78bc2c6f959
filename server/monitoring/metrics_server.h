// Serves /metrics to Prometheus. One thread tends all connections, so idle ones hold up no scrape.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "server/base/listener.h"
#include "server/monitoring/readings.h"

struct MHD_Daemon;

namespace hubline {

class MetricsServer {
 public:
  // Each gives one part of the page, in order.
  using Collectors = std::vector<std::function<MetricFamilies()>>;

  MetricsServer(const Listener& listener, int most_connections, Collectors collectors);

  MetricsServer(const MetricsServer&) = delete;
  MetricsServer& operator=(const MetricsServer&) = delete;

  const Address& address() const { return address_; }

 private:
  const Address address_;
  Collectors collectors_;
  std::vector<std::unique_ptr<MHD_Daemon, void (*)(MHD_Daemon*)>> daemons_;
};

}  // namespace hubline
