// Batch construction and repair, which are one operation: an entry depends only on the timetable
// between its own two times, so sweeping a stretch of time renews the entries that overlap it.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <stop_token>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/engines/labels/stop_labels.h"
#include "core/engines/sweep/kernel.h"
#include "core/timetable/timetable.h"

namespace hubline {

struct SweepOptions {
  int threads = 1;
  Instructions instructions = Instructions::kBest;
  std::stop_token stop;

  // For comparison: every hub in a wide lane, with all levels, over the whole network.
  bool plain = false;

  // The most that it may hold at once: its graphs, the entries found, and the new slices.
  int64_t most_bytes = std::numeric_limits<int64_t>::max();
  // Asked once a sample of the hubs is swept, with the processor time that the whole should take,
  // for each thread. May be empty.
  std::function<bool(absl::Duration)> may_take;
};

// The time that Relabel sweeps.
Interval SweptWindow(const StopLabels& labels, Interval interval, Interval bounds);

// Replaces the entries that overlap `interval` with those of `timetable` that lie within `bounds`,
// which holds `interval`. If `labels` were right on the two sides of `interval`, the result is
// right for all of `bounds`.
//
// Fails with Cancelled on a stop request, with OutOfRange past `most_bytes`, with DeadlineExceeded
// if `may_take` says no, and with
// ResourceExhausted if there are too many stops, or departures of one stop, to number.
absl::StatusOr<StopLabels> Relabel(const StopLabels& labels, const Timetable& timetable,
                                   Interval interval, Interval bounds, const SweepOptions& options);

}  // namespace hubline
