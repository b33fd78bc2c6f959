// How a planner is set up, and what it tells its owner while it works.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>

#include "absl/status/status.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "core/engines/dptl/dptl_options.h"
#include "core/engines/labels/label_kind.h"
#include "core/timetable/delays.h"

namespace hubline {

// One finished step of label work, whose result questions already see.
struct LabelProgress {
  enum class Work : uint8_t {
    kBuild,   // Labels were made afresh, to reach further ahead or to clear a backlog.
    kRepair,  // The labels caught up with updates.
  };

  Work work = Work::kBuild;
  absl::Status status;  // If the step failed, the scan keeps answering for its interval.
  Interval interval;
  absl::Duration elapsed;
  double share_current = 0;  // Of the horizon, from 0 to 1.
  int64_t entries = 0;       // Of all the labels.
  int64_t bytes = 0;
  std::optional<Time> shortened_to;  // The horizon's end, if label_memory has brought it forward.
};

// Why the labels are left stale, or not built at all.
enum class LabelPause : uint8_t {
  kNone,
  kNotAsked,     // The work is long, and no question has come lately.
  kFeedTooFast,  // It would not end before the next update. The coming hours may still be kept.
  kTooCostly,    // An hour of service would take longer than label_time, so there are none.
};

enum class RepairMode : uint8_t {
  kBatch,     // One sweep relabels the time that any number of changes touch.
  kPerDelay,  // The thesis's D-PTL, on event labels.
};

struct PlannerOptions {
  LabelKind labels = LabelKind::kExtended;
  RepairMode repair = RepairMode::kBatch;
  DptlOptions dptl;  // For kPerDelay.

  // The default limit, and the longest journey that labels hold: up to 18 hours. If absent, it is
  // chosen from a sample of the schedule's journeys, and the limit is an automatic one.
  std::optional<Seconds> max_duration;

  // Labels cover the journeys that leave up to this far ahead: up to a week.
  Seconds label_horizon = kDay;

  // The most bytes that labels and guides may take at any moment, with the work on them. Where the
  // horizon would need more, it ends sooner.
  int64_t label_memory = std::numeric_limits<int64_t>::max();
  // For kBatch: no labels are built if the busiest hour of service would take longer than this.
  Seconds label_time = 20;
  int label_threads = 0;  // D-PTL itself uses one. 0 means one for each core.
  // The longest that an update which may wait stays hidden while its labels are made.
  absl::Duration publish_wait;
  Seconds max_staleness = 0;  // For the questions that name none.
  DelayBounds delay_bounds;
  bool alert_closures = true;  // A NO_SERVICE alert closes the stops and the trips that it names.

  // Called from any thread.
  std::function<absl::Time()> clock = [] { return absl::Now(); };

  // Called from the label worker's thread, with no lock held. May be empty.
  std::function<void(const LabelProgress&)> on_progress;
  std::function<void(LabelPause)> on_pause;  // The same, when the reason changes.
};

}  // namespace hubline
