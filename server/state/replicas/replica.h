// Runs a server as one of several that share a delay log. While its state differs from the stream's
// (it is out of step), it refuses calls and tries to recover. It polls the realtime sources only
// while it holds the poller's lease.
#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <thread>

#include "absl/status/statusor.h"
#include "server/config/replica_flags.h"
#include "server/state/live/lifecycle.h"
#include "server/state/live/source_keeper.h"
#include "server/state/live/updater.h"
#include "server/state/replicas/shared_log.h"
#include "server/state/replicas/shared_schedule.h"
#include "server/state/schedule/schedule_keeper.h"

namespace hubline {

class Replica {
 public:
  // All must outlive this, and the keeper must not have loaded yet. Without --delay_log it does
  // nothing, and only Stop and standing may be called.
  Replica(const ReplicaFlags& flags, const PlannerOptions& options, Lifecycle& lifecycle,
          Updater& updater, ScheduleKeeper& keeper, SourceKeeper& sources);
  ~Replica() { Stop(); }

  // The updater's LogOpener. The log must not be appended to after Stop.
  absl::StatusOr<std::shared_ptr<DelayLog>> OpenLog(StateMachine records);

  // Call once, after Updater::Open and ScheduleKeeper::StartReloading.
  void Start();

  // Stops the sources, gives up the lease and leaves the stream.
  void Stop();

  // From any thread, once the updater is open. Absent on a server that is alone.
  std::optional<Standing> standing() const;

 private:
  SharedMachine MachineOf(StateMachine records);
  void NoteStep(const absl::Status& step);
  void Run(const std::stop_token& stop);
  void NoteBroker(const absl::Status& broker);
  void SetPolling(bool polling);
  void Recover(const std::stop_token& stop);

  const ReplicaFlags& flags_;
  const SteadyClock::duration look_period_;
  const absl::Duration grace_;
  Lifecycle& lifecycle_;
  Updater& updater_;
  ScheduleKeeper& keeper_;
  SourceKeeper& sources_;
  SharedSchedule schedule_;
  std::shared_ptr<SharedLog> log_;  // Shared with the updater, but always closed by Stop.

  // Used only by `thread_`.
  bool polling_ = false;
  std::optional<absl::Time> broker_lost_at_;
  bool live_ = true;
  absl::Status last_proposal_;
  SteadyClock::time_point next_look_;
  SteadyClock::time_point next_proposal_;

  std::jthread thread_;
};

}  // namespace hubline
