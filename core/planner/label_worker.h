// The background thread that builds labels, repairs them after updates and rolls them with the
// clock. It works in passes: each takes the latest version, gives it a guide, and labels
// what is pending in it as far as that pays. So no queue can grow however fast updates come.
#pragma once

#include <memory>
#include <stop_token>
#include <thread>

#include "absl/status/status.h"
#include "core/planner/demand.h"
#include "core/planner/guide_keeper.h"
#include "core/planner/labeller.h"

namespace hubline {

class LabelWorker {
 public:
  // All but the horizon outlive the worker, and `versions` holds no delay yet.
  LabelWorker(const PlannerOptions& options, Horizon horizon, VersionStore& versions,
              Demand& demand);

 private:
  void Run(const std::stop_token& stop);
  bool HasWork(const PublishedState& state);
  LabelBudget BudgetFor(absl::Time held_until) const;
  void Announce(absl::Duration work);
  absl::StatusOr<LabelPause> RunPass(const std::stop_token& stop);
  absl::StatusOr<LabelPause> Label(LabelPass pass);
  void Report(LabelProgress progress, const Version& version) const;
  Time Now() const { return absl::ToUnixSeconds(options_.clock()); }

  const PlannerOptions& options_;
  const Horizon horizon_;
  VersionStore& versions_;
  Demand& demand_;
  const std::shared_ptr<const Timetable> scheduled_;
  GuideKeeper guides_{options_, horizon_};
  std::unique_ptr<Labeller> labeller_;
  // Of the last pass.
  Interval extent_;
  uint64_t sequence_ = 0;
  DemandReading reading_;
  LabelPause pause_ = LabelPause::kNone;
  absl::Time next_catch_up_;

  std::jthread thread_;  // Last, so that it stops before the rest goes.
};

}  // namespace hubline
