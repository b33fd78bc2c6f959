// Which schedule a replica serves. The stream says which, and each replica makes it from its own
// feeds. Thread-safe.
//
// A swap is only written once most replicas have the new schedule at hand. So the swap itself is
// quick, and one replica with a stray feed cannot put the others out of step.
#pragma once

#include <cstdint>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "server/state/live/updater.h"
#include "server/state/replicas/roll_call.h"
#include "server/state/replicas/shared_log.h"
#include "server/state/schedule/schedule_keeper.h"

namespace hubline {

class SharedSchedule final : public ScheduleGate {
 public:
  // `updater` and `keeper` must outlive this. A proposal that is repeated unchanged makes the other
  // replicas reread their feeds at most once in each `look_period`.
  SharedSchedule(const PlannerOptions& options, SteadyClock::duration look_period, Updater& updater,
                 ScheduleKeeper& keeper)
      : bounds_(options.delay_bounds),
        alert_closures_(options.alert_closures),
        look_period_(look_period),
        updater_(updater),
        keeper_(keeper) {}

  // Call once, after the first Stage and before the log starts. `log` must outlive later calls.
  void Attach(SharedLog& log) { log_ = &log; }

  void Stage(std::shared_ptr<const Schedule> schedule) override;
  ReloadResult Propose(bool requested, const std::stop_token& stop) override;

  // The callbacks of SharedMachine.
  std::string OwnBasis() const;
  absl::Status CheckBasis(const std::string& basis) const;
  absl::Status Restore(const stored::State& state);
  void Hear(const stored::Note& note);

 private:
  std::string BasisOf(const Schedule& schedule) const;
  absl::StatusOr<std::shared_ptr<const Schedule>> Find(const std::string& basis) const;
  void Pose(const std::string& basis, bool requested);
  ReloadResult Settle(const std::string& basis, const Votes& votes, const std::stop_token& stop);
  stored::Answer AnswerTo(const stored::Question& question);
  std::shared_future<ReloadResult> LookFor(const stored::Question& question);

  const DelayBounds bounds_;
  const bool alert_closures_;
  const SteadyClock::duration look_period_;
  Updater& updater_;
  ScheduleKeeper& keeper_;
  SharedLog* log_ = nullptr;
  RollCall roll_call_;

  std::mutex proposal_mutex_;  // Held throughout Propose, and guards the next two.
  stored::Question question_;
  SteadyClock::time_point posed_at_;

  std::map<uint64_t, std::shared_future<ReloadResult>> looks_;  // By question. For Hear alone.

  mutable std::mutex mutex_;
  std::shared_ptr<const Schedule> own_;  // What this replica's feeds made last.
  std::shared_ptr<const Schedule> served_;
  bool proposing_ = false;
  ScheduleSwap last_swap_;
};

}  // namespace hubline
