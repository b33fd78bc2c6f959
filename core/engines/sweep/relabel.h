// Batch construction and repair, which are one operation: an entry depends only on the timetable
// between its own two times, so sweeping a stretch of time renews the entries that overlap it.
#pragma once

#include <cstdint>
#include <limits>
#include <stop_token>

#include "absl/status/statusor.h"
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

  int64_t most_bytes = std::numeric_limits<int64_t>::max();  // Of the entries found.
};

// The time that Relabel sweeps.
Interval SweptWindow(const StopLabels& labels, Interval interval, Interval bounds);

// Replaces the entries that overlap `interval` with those of `timetable` that lie within `bounds`,
// which holds `interval`. If `labels` were right on the two sides of `interval`, the result is
// right for all of `bounds`.
//
// Fails with Cancelled on a stop request, with OutOfRange past `most_bytes`, and with
// ResourceExhausted if there are too many stops, or departures of one stop, to number.
absl::StatusOr<StopLabels> Relabel(const StopLabels& labels, const Timetable& timetable,
                                   Interval interval, Interval bounds, const SweepOptions& options);

}  // namespace hubline
