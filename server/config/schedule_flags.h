// The flags that shape the schedule and its labels.
#pragma once

#include <vector>

#include "core/demo/demo_city.h"
#include "core/planner/options.h"
#include "io/feeds/feed_location.h"
#include "server/config/flag_parser.h"
#include "server/config/state_dir.h"

namespace hubline {

struct ScheduleFlags {
  std::vector<FeedLocation> feeds;  // None means the demo city.
  std::vector<FeedLocation> maps;
  bool link_blocks = false;
  bool strict = false;
  Seconds reload_interval = 0;  // 0 means only on request.
  DemoCityOptions demo;
  StateDir state_dir;
  ChangeOptions changes;
  PlannerOptions planner;
};

void AddScheduleFlags(CLI::App& app, ScheduleFlags& flags);
void AddPlannerFlags(CLI::App& app, PlannerOptions& planner);

}  // namespace hubline
