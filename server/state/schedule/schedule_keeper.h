// Loads the schedule, and reloads it on a thread of its own while the old one serves.
//
// Invariants:
//  1. Reloads run one at a time, and a request is answered by one that began after it. All requests
//     that come during one reload share the next, so no queue can grow.
//  2. A reload that fails changes nothing but the status.
//  3. No swap loses service that is running or due today. Agencies publish the next period's feed
//     days ahead, so that one is held back until it starts. The runs of the old one that are still
//     under way then are carried over.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/dispatch/dispatcher.h"
#include "core/feed/feed_coverage.h"
#include "server/base/server_clock.h"
#include "server/config/schedule_flags.h"
#include "server/monitoring/metrics.h"
#include "server/state/live/updater.h"
#include "server/state/schedule/schedule_loader.h"

namespace hubline {

using ReloadResult = absl::StatusOr<ScheduleSwap>;

// The reports on the feeds that a schedule was made from.
struct ScheduleOrigin {
  uint64_t fingerprint = 0;
  std::vector<v1::FeedReport> feeds;
  std::vector<FeedCoverage> coverage;  // Parallel to `feeds`.
  absl::Time load_time;
};

struct ReloadState {
  Seconds interval = 0;
  bool in_progress = false;
  std::optional<absl::Time> last_time;  // When the last one ended.
  absl::Status last_status;
};

// The planner being served, with the origin of its own schedule.
struct KeeperStatus {
  std::shared_ptr<const Planner> planner;
  std::shared_ptr<const ScheduleOrigin> origin;
  ReloadState reload;
};

// Decides when a loaded schedule takes effect on replicas, which must all swap together.
class ScheduleGate {
 public:
  virtual ~ScheduleGate() = default;

  // Holds the schedule ready for a swap, without serving it.
  virtual void Stage(std::shared_ptr<const Schedule> schedule) = 0;

  // Asks all replicas to swap to the staged schedule, unless it is served already.
  virtual ReloadResult Propose(bool requested, const std::stop_token& stop) = 0;
};

class ScheduleKeeper {
 public:
  // All three must outlive this, and `metrics` also the dispatcher.
  ScheduleKeeper(const ScheduleFlags& flags, const ServerClock& clock, Metrics& metrics)
      : flags_(flags), clock_(clock), metrics_(metrics), loader_(flags) {}

  // For replicas only, before LoadFirst. `gate` must last until reloading has stopped.
  void SwapThrough(ScheduleGate& gate) { gate_ = &gate; }

  // Call once. It logs nothing if it fails, so that the error is the only line.
  absl::StatusOr<std::unique_ptr<Dispatcher>> LoadFirst();

  // Call once, after `updater` is open on that dispatcher. `updater` must outlive the keeper.
  void StartReloading(Updater& updater);

  // From any thread, at any time. The result never comes if the server stops first.
  std::shared_future<ReloadResult> RequestReload() { return Enqueue({.requested = true}); }

  // For replicas: loads and stages changed feeds, but proposes no swap. A feed that invariant 3
  // holds back is staged too, but gives an error. `afresh` downloads without conditional requests.
  std::shared_future<ReloadResult> RequestLook(bool afresh) { return Enqueue({.afresh = afresh}); }

  // From any thread, after StartReloading.
  KeeperStatus Status() const;

  // Starts no further reload. Returns false if one is under way, which the destructor would have to
  // wait for: reading a feed cannot be interrupted.
  bool StopReloading();

 private:
  // Why a reload runs. Only one that is requested, periodic or due may propose a swap to replicas.
  struct Cause {
    bool requested = false;
    bool periodic = false;
    bool afresh = false;
    bool due = false;  // A held-back feed may now start, or carried-over runs have ended.
  };

  struct Request {
    Cause cause;
    std::promise<ReloadResult> promise;
    std::shared_future<ReloadResult> result = promise.get_future().share();
  };

  std::shared_future<ReloadResult> Enqueue(Cause cause);
  void Run(const std::stop_token& stop);
  ReloadResult Reload(Cause cause, const std::stop_token& stop);
  bool IsDue() const;
  ReloadResult LoadAndSwap();
  std::shared_ptr<const ScheduleOrigin> Stage(const LoadedSchedule& loaded);
  void AdoptNextOrigin();  // Needs the mutex.
  absl::StatusOr<LoadedSchedule> LoadAtStart();
  absl::Status CheckKeepsToday(const ScheduleOrigin& served, const ScheduleOrigin& next) const;
  void Conclude(const ReloadResult& result, bool requested);
  std::shared_ptr<const ScheduleOrigin> OriginOf(const LoadedSchedule& loaded) const;

  const ScheduleFlags& flags_;
  const ServerClock& clock_;
  Metrics& metrics_;
  Updater* updater_ = nullptr;
  ScheduleGate* gate_ = nullptr;

  // For the thread that loads.
  ScheduleLoader loader_;
  absl::Status last_load_;                           // Reported again until a feed changes.
  std::shared_ptr<const ScheduleOrigin> held_back_;  // The last load, if invariant 3 stopped it.
  std::optional<Time> carries_until_;                // When the carried-over runs end.
  bool retry_soon_ = false;                          // The last download failed.

  mutable std::mutex mutex_;
  std::condition_variable_any requested_;
  std::unique_ptr<Request> request_;
  ReloadState state_;
  std::shared_ptr<const ScheduleOrigin> origin_;
  std::shared_ptr<const ScheduleOrigin> next_origin_;  // Loaded, but not served yet.

  std::jthread thread_;  // Last, so that it stops before the rest goes.
};

}  // namespace hubline
