// The metrics that are read off the server's state at each scrape.
#pragma once

#include <vector>

#include "prometheus/collectable.h"
#include "prometheus/metric_family.h"
#include "server/monitoring/metrics.h"
#include "server/service/capacity.h"
#include "server/state/live/lifecycle.h"
#include "server/state/live/readiness.h"
#include "server/state/live/source_keeper.h"
#include "server/state/live/updater.h"
#include "server/state/replicas/replica.h"
#include "server/state/schedule/schedule_keeper.h"

namespace hubline {

class StateMetrics : public prometheus::Collectable {
 public:
  // All must outlive this.
  StateMetrics(const Lifecycle& lifecycle, const Readiness& readiness, const Updater& updater,
               const ScheduleKeeper& keeper, const SourceKeeper& sources, const Replica& replica,
               const Capacity& capacity, const Metrics& metrics)
      : lifecycle_(lifecycle),
        readiness_(readiness),
        updater_(updater),
        keeper_(keeper),
        sources_(sources),
        replica_(replica),
        capacity_(capacity),
        metrics_(metrics) {}

  std::vector<prometheus::MetricFamily> Collect() const override;

 private:
  const Lifecycle& lifecycle_;
  const Readiness& readiness_;
  const Updater& updater_;
  const ScheduleKeeper& keeper_;
  const SourceKeeper& sources_;
  const Replica& replica_;
  const Capacity& capacity_;
  const Metrics& metrics_;
};

}  // namespace hubline
