// How long a feed takes to give its first answer, and how loading grows with its size.
#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "bench/common/figures.h"

namespace hubline {

struct LoadBenchOptions {
  std::string zip;                // If empty, the smaller generated feed.
  std::optional<absl::Time> now;  // If absent, 08:00 on the feed's busiest day.
  int generated_stops = 2'000;    // Of the smaller generated feed.
  int rounds = 7;
};

// The figures are those of the median round. Each round is a new process, so that none gains from
// memory that another has touched. The caller must have only one thread. Needs `unzip` on the PATH.
absl::StatusOr<Figures> RunLoadBench(const LoadBenchOptions& options);

}  // namespace hubline
