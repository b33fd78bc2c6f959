// The command line. --help lists the flags.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/base/listener.h"
#include "server/config/http_flags.h"
#include "server/config/limit_flags.h"
#include "server/config/replica_flags.h"
#include "server/config/schedule_flags.h"
#include "server/config/security_flags.h"
#include "server/config/source_flags.h"
#include "server/monitoring/logging.h"

namespace hubline {

// What readiness waits for, besides the schedule.
struct ReadyWhen {
  bool labels = false;
  bool realtime = false;
};

struct Flags {
  // What --help or --version asks for. If there is any, print it and do nothing else.
  std::string text_to_print;

  ScheduleFlags schedule;
  RealtimeFlags realtime;
  ReplicaFlags replica;
  SecurityFlags security;
  LimitFlags limits;
  HttpFlags http;
  ReadyWhen ready_when;
  Seconds drain_delay = 0;
  Seconds drain_time = 1;
  Address listen = {"127.0.0.1", 50051};
  std::optional<Address> metrics_listen = Address{"127.0.0.1", 9464};
  std::optional<absl::Time> now;
  LogLevel log_level = LogLevel::info;
  LogFormat log_format = LogFormat::kText;
  bool request_log = false;
};

// Whether only this machine can make calls.
bool IsOnlyOnLoopback(const Flags& flags);

// `command_line` is without the program's name; variables and a flag file add to it. The error
// names the flag, and its value unless that may be secret.
absl::StatusOr<Flags> ParseFlags(const std::vector<std::string>& command_line);

}  // namespace hubline
