// The process_* metrics that Prometheus's own client libraries give, read at each scrape.
#pragma once

#include "absl/time/time.h"
#include "server/monitoring/readings.h"

namespace hubline {

// A figure that the system does not give is left out.
MetricFamilies ReadProcessMetrics(absl::Time process_start);

}  // namespace hubline
