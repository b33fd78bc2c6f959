// What the server reports about a schedule and its labels.
#pragma once

#include <cstdint>
#include <functional>

#include "absl/time/time.h"
#include "core/planner/planner.h"
#include "hubline/v1/admin_service.pb.h"
#include "server/state/schedule/schedule_loader.h"

namespace hubline {

// Its size and dates, for the log and the status alike.
v1::ScheduleStatus SummarizeSchedule(const Schedule& schedule);

// Logs the summary, each feed's problems, and each feed that does not cover `now`.
void LogSchedule(const LoadedSchedule& loaded, absl::Time now);

// The limits that were chosen for it, or given.
void LogLimits(const Planner& planner);

// Returns a function that logs each step of label work. It is thread-safe, since two planners are
// at work during a reload.
std::function<void(const LabelProgress&)> MakeProgressLog(absl::TimeZone zone,
                                                          int64_t label_memory);

void LogPause(LabelPause pause);

}  // namespace hubline
