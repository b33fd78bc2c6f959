// Decides when a version gets a guide for the scan, and makes it. For the label worker's thread.
#pragma once

#include <memory>
#include <stop_token>

#include "core/journey/spatial_order.h"
#include "core/planner/labeller.h"

namespace hubline {

class GuideKeeper {
 public:
  // `options` outlives this.
  GuideKeeper(const PlannerOptions& options, Horizon horizon)
      : options_(options), horizon_(horizon) {}

  // Whether the version lacks one for this time, which the budget allows.
  bool IsDue(const Version& version, Time now, const LabelBudget& budget) const;
  // May leave it without one, if that does not fit label_memory.
  void Renew(Version& version, Time now, const std::stop_token& stop);

  // A busy spell must not keep guides away for ever, so its mark fades with each that is skipped.
  void NoteSkip() { last_time_ *= 0.95; }

  absl::Duration last_time() const { return last_time_; }
  int64_t bytes() const { return bytes_; }

 private:
  const PlannerOptions& options_;
  const Horizon horizon_;
  std::shared_ptr<const SpatialOrder> order_;
  absl::Duration last_time_;
  int64_t bytes_ = 0;
  Time no_room_at_ = 0;  // When one last did not fit. A quieter hour may.
};

}  // namespace hubline
