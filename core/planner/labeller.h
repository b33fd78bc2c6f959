// One way to build labels and keep them right. Only the label worker's thread uses it.
#pragma once

#include <functional>
#include <memory>
#include <stop_token>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/planner/horizon.h"
#include "core/planner/options.h"
#include "core/planner/version_store.h"

namespace hubline {

// Better labels for a pass's timetable.
struct LabelStep {
  Version version;
  bool finished = false;                    // It is fresh over the pass's whole extent.
  std::optional<LabelProgress::Work> work;  // Absent if no label had to change.
  Interval interval;                        // What the work was for.
};

// What a pass may spend. Its times are the system's.
struct LabelBudget {
  // While updates keep coming, labels that are ready later than these are not worth making: those
  // for the coming hours, and any others.
  absl::Time nearest_by = absl::InfiniteFuture();
  absl::Time rest_by = absl::InfiniteFuture();
  bool asked = true;
  int64_t other_bytes = 0;  // Of label_memory, for the guides.

  // A whole piece that is ready by then is made even if it is too late for the next update.
  absl::Time catch_up_by = absl::InfinitePast();
};

// Work of this length is done in any case.
inline constexpr absl::Duration kTrifle = absl::Milliseconds(100);
// And work of this length even if nobody asks, so that the first who does finds it done.
inline constexpr absl::Duration kLongestUnaskedWork = absl::Seconds(5);

struct LabelPass {
  Version version;  // The latest.
  Interval extent;
  Time now = 0;
  LabelBudget budget;
  std::function<void(const LabelStep&)> publish;
  std::function<void(absl::Duration)> announce;  // How long the next step should take.
};

class Labeller {
 public:
  virtual ~Labeller() = default;

  // What the next pass should cover, given what the last one did. It reaches a little past the
  // horizon, so that the labels stay whole while the clock runs on.
  virtual Interval NextExtent(Interval extent, Time now) const = 0;

  // Makes the version fresh over the extent, in one or more steps, or returns why it leaves some of
  // it stale. It may be called again after a failure, and after std::bad_alloc. If the extent does
  // not fit label_memory it ends early, without failing, and the next extent is shorter.
  virtual absl::StatusOr<LabelPause> RunPass(LabelPass pass) = 0;
};

// Both give up once `stop` is requested, after at most one sweep or one run's update. `scheduled`
// has no delays.
std::unique_ptr<Labeller> MakeBatchLabeller(const PlannerOptions& options, Horizon horizon,
                                            const Timetable& scheduled, std::stop_token stop);
std::unique_ptr<Labeller> MakePerDelayLabeller(const PlannerOptions& options, Horizon horizon,
                                               std::stop_token stop);

}  // namespace hubline
