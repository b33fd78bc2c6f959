// `hubline-bench verify`: holds a planner's labels to the scan on a feed of any size.
#pragma once

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "bench/common/figures.h"
#include "core/planner/planner.h"
#include "core/timetable/schedule.h"

namespace hubline {

struct AgreementOptions {
  Time now = 0;
  PlannerOptions planner;
  int questions = 2000;  // Of each kind, counting only those that labels answer with a ride.
};

// Whether the scan finds the answer's times, and if `rides_count` its numbers of rides.
bool ScanAgrees(const Question& question, const Answer& answer, bool rides_count);

// Delays every vehicle under way, waits for the labels, and asks random questions across their
// horizon. Fails on the first answer that differs.
absl::StatusOr<Figures> CheckAgreement(const std::shared_ptr<const Schedule>& schedule,
                                       AgreementOptions options);

}  // namespace hubline
