// How soon a delay shows in answers.
#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "clients/cli/commands/load_driver.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

// The first three count from the moment that a report is sent.
struct DelayTimings {
  Timings acknowledged;
  Timings visible;   // Until the reply to a question that it affects has shown it.
  Timings labelled;  // Until the labels have caught up.
  Timings scan;      // The yardstick: the same question, forced to the scan.
};

// Delays the first ride of up to `count` of the questions' journeys by a minute, one at a time, and
// withdraws each delay again. It passes over runs that are not on their schedule, since a
// withdrawal would also forget what others have reported.
absl::StatusOr<DelayTimings> ProbeDelays(const Client& client,
                                         std::span<const v1::GetEarliestArrivalRequest> questions,
                                         int count);

}  // namespace hubline::cli
