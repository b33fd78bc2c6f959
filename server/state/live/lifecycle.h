// The server's phase, from loading to stopping, and the waits that depend on it. Thread-safe.
//
// Invariants:
//  1. The phase only moves forward, but for going to and fro between serving and suspended.
//  2. A dispatcher, once set, lives as long as this object.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/dispatch/dispatcher.h"
#include "server/base/caller_check.h"

namespace hubline {

enum class Phase : uint8_t { kLoading, kServing, kSuspended, kStopping };

class Lifecycle {
 public:
  Phase phase() const { return phase_; }

  // Null until the schedule is loaded and the delay log replayed. A reload replaces the planner, so
  // a call keeps the one that it got.
  std::shared_ptr<const Planner> planner() const;

  // At most once.
  void Serve(std::unique_ptr<Dispatcher> dispatcher);
  void Stop();

  // At any time. While the reason is not OK, the state must not be served: the server is not ready,
  // and whatever waits for the state fails with that reason.
  void SetSuspension(absl::Status reason);

  // Marks a replica that has lost its broker, and so gets no updates and is not ready. nullopt
  // marks it as live again.
  void SetCutOffSince(std::optional<absl::Time> time);

  // Fails with Unavailable if it has been cut off for longer than this.
  absl::Status CheckLive(absl::Duration age_allowed = absl::ZeroDuration()) const;

  // Each of these fails as `caller` does, or with Unavailable if the server stops first.
  absl::Status AwaitReady(CallerCheck caller) const;  // Until there is a planner.

  // Also waits briefly for that timetable version. Fails with Unavailable if it does not come, and
  // as CheckLive does.
  absl::StatusOr<std::shared_ptr<const Planner>> AwaitPlanner(uint64_t min_sequence,
                                                              absl::Duration age_allowed,
                                                              CallerCheck caller) const;
  // Needs a dispatcher. After a reload it waits for the labels of the new schedule.
  absl::Status AwaitLabels(uint64_t sequence, CallerCheck caller) const;

  // Calls `wait` until it returns true. `wait` should block for at most the time it is given.
  absl::Status Await(absl::FunctionRef<bool(absl::Duration)> wait, CallerCheck caller) const;

  // The same, for work that goes on during a suspension.
  absl::Status AwaitEvenIfSuspended(absl::FunctionRef<bool(absl::Duration)> wait,
                                    CallerCheck caller) const;

  // Fails as the waits above do, but never blocks.
  absl::Status CheckStillWanted(CallerCheck caller) const;

 private:
  absl::Status CheckNotStopping(CallerCheck caller) const;
  absl::Status CheckNotSuspended() const;

  // Writers hold the mutex so that no waiter misses a change. Questions read without it.
  mutable std::mutex mutex_;
  mutable std::condition_variable phase_changed_;
  std::atomic<Phase> phase_ = Phase::kLoading;
  std::atomic<const Dispatcher*> dispatcher_ = nullptr;
  std::unique_ptr<Dispatcher> owned_dispatcher_;
  absl::Status suspension_;
  std::atomic<int64_t> cut_off_since_ = 0;  // In seconds on the system's clock. 0 while it is live.
};

}  // namespace hubline
