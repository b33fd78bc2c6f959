// The metrics that are read off the server's state at each scrape.
#pragma once

#include "server/api/server_parts.h"
#include "server/monitoring/readings.h"

namespace hubline {

MetricFamilies ReadStateMetrics(const ServerParts& parts);

}  // namespace hubline
