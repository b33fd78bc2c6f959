// The command line. docs/operations.md lists the flags.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/demo/demo_city.h"
#include "core/planner/options.h"
#include "core/timetable/stop_links.h"
#include "server/address.h"
#include "server/feeds/feed_location.h"
#include "server/limit_flags.h"
#include "server/live/source_flags.h"
#include "server/replicas/replica_flags.h"
#include "server/security/security_flags.h"
#include "server/state_dir.h"

namespace hubline {

enum class LogLevel : uint8_t { kDebug, kInfo, kWarning, kError };
enum class LogFormat : uint8_t { kText, kJson };

// What readiness waits for, besides the schedule.
struct ReadyWhen {
  bool labels = false;
  bool realtime = false;
};

struct Flags {
  // What --help or --version asks for. If there is any, print it and do nothing else.
  std::string text_to_print;

  std::vector<FeedLocation> feeds;  // None means the demo city.
  bool link_blocks = false;
  bool strict = false;
  Seconds reload_interval = 0;  // 0 means only on request.
  DemoCityOptions demo;
  RealtimeFlags realtime;
  StateDir state_dir;
  ReplicaFlags replica;
  SecurityFlags security;
  LimitFlags limits;
  ReadyWhen ready_when;
  Seconds drain_delay = 0;
  Seconds drain_time = 1;
  Address listen = {"127.0.0.1", 50051};
  std::optional<Address> metrics_listen = Address{"127.0.0.1", 9464};
  std::optional<absl::Time> now;
  ChangeOptions changes;
  PlannerOptions planner;
  LogLevel log_level = LogLevel::kInfo;
  LogFormat log_format = LogFormat::kText;
};

// `command_line` is without the program's name; variables and a flag file add to it. The error
// names the flag, and its value unless that may be secret.
absl::StatusOr<Flags> ParseFlags(const std::vector<std::string>& command_line);

}  // namespace hubline
