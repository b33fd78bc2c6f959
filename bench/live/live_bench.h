// Whether labels keep up with a feed that moves every running vehicle in each snapshot. It runs in
// real time, from 08:00.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "bench/common/figures.h"
#include "core/planner/options.h"
#include "core/timetable/schedule.h"

namespace hubline {

struct LiveBenchOptions {
  Date date;
  PlannerOptions planner;  // Its clock is not used.
  int snapshots = 4;
  Seconds snapshot_interval = 30;
};

absl::StatusOr<Figures> RunLiveBench(const std::shared_ptr<const Schedule>& schedule,
                                     const LiveBenchOptions& options);

}  // namespace hubline
