// What the log says about a schedule and its labels.
#pragma once

#include <atomic>
#include <cstdint>

#include "absl/time/time.h"
#include "core/planner/planner.h"
#include "server/state/schedule/schedule_loader.h"

namespace hubline {

// Its counts and dates, each feed's problems, and each feed that does not cover `now`.
void LogSchedule(const LoadedSchedule& loaded, absl::Time now);

// The limits that were chosen for it, or given.
void LogLimits(const Planner& planner);

// Logs each step of label work. Thread-safe, since two planners are at work during a reload.
class ProgressLog {
 public:
  ProgressLog(absl::TimeZone zone, int64_t label_memory)
      : zone_(zone), label_memory_(label_memory) {}

  void Log(const LabelProgress& progress);

 private:
  const absl::TimeZone zone_;
  const int64_t label_memory_;
  std::atomic<bool> shortened_ = false;
};

}  // namespace hubline
