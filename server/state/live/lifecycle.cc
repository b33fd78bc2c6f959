#include "server/state/live/lifecycle.h"

#include <algorithm>
#include <chrono>
#include <functional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"

namespace hubline {

std::shared_ptr<const Planner> Lifecycle::planner() const {
  const Dispatcher* const dispatcher = dispatcher_;
  return dispatcher == nullptr ? nullptr : dispatcher->planner();
}

void Lifecycle::Serve(std::unique_ptr<Dispatcher> dispatcher) {
  const std::lock_guard lock(mutex_);
  owned_dispatcher_ = std::move(dispatcher);
  dispatcher_ = owned_dispatcher_.get();
  if (phase_ == Phase::kLoading) phase_ = suspension_.ok() ? Phase::kServing : Phase::kSuspended;
  phase_changed_.notify_all();
}

void Lifecycle::Stop() {
  const std::lock_guard lock(mutex_);
  phase_ = Phase::kStopping;
  phase_changed_.notify_all();
}

void Lifecycle::SetSuspension(absl::Status reason) {
  const std::lock_guard lock(mutex_);
  suspension_ = std::move(reason);
  if (phase_ == Phase::kLoading || phase_ == Phase::kStopping) return;
  phase_ = suspension_.ok() ? Phase::kServing : Phase::kSuspended;
  phase_changed_.notify_all();
}

void Lifecycle::SetCutOffSince(std::optional<absl::Time> time) {
  cut_off_since_ = time ? absl::ToUnixSeconds(*time) : 0;
}

absl::Status Lifecycle::CheckLive(absl::Duration age_allowed) const {
  const int64_t since = cut_off_since_;
  if (since == 0) return absl::OkStatus();
  const int64_t age = std::max<int64_t>(absl::ToUnixSeconds(absl::Now()) - since, 1);
  if (absl::Seconds(age) <= age_allowed) return absl::OkStatus();
  return absl::UnavailableError("this replica lost its broker " + FormatSeconds(age) +
                                " ago and is not live; a longer max_staleness accepts that");
}

absl::Status Lifecycle::AwaitReady(CallerCheck caller) const {
  const auto is_loading = [this] { return phase_ == Phase::kLoading; };
  while (is_loading()) {
    if (absl::Status wanted = CheckNotStopping(caller); !wanted.ok() && is_loading()) return wanted;
    std::unique_lock lock(mutex_);
    phase_changed_.wait_for(lock, kCallerCheckPeriod, std::not_fn(is_loading));
  }
  return dispatcher_.load() == nullptr ? CheckStillWanted(caller) : CheckNotSuspended();
}

absl::StatusOr<std::shared_ptr<const Planner>> Lifecycle::AwaitPlanner(uint64_t min_sequence,
                                                                       absl::Duration age_allowed,
                                                                       CallerCheck caller) const {
  // A replica that is further behind than this should send its caller to another.
  constexpr std::chrono::seconds kLongestWait(1);
  RETURN_IF_ERROR(AwaitReady(caller));
  RETURN_IF_ERROR(CheckLive(age_allowed));
  if (min_sequence == 0) return planner();

  const auto give_up = std::chrono::steady_clock::now() + kLongestWait;
  while (true) {
    std::shared_ptr<const Planner> current = planner();  // A reload may have replaced it.
    current->Show(min_sequence);
    const uint64_t reached = current->timetable()->sequence();
    if (reached >= min_sequence) return current;
    if (std::chrono::steady_clock::now() >= give_up) {
      return absl::UnavailableError(absl::StrCat("min_version.sequence ", min_sequence,
                                                 " is ahead of this server, which is at ", reached,
                                                 "; ask again"));
    }
    current->AwaitUpdateAfter(min_sequence - 1, absl::FromChrono(kCallerCheckPeriod));
    RETURN_IF_ERROR(CheckStillWanted(caller));
  }
}

absl::Status Lifecycle::AwaitLabels(uint64_t sequence, CallerCheck caller) const {
  return Await([&](absl::Duration time) { return planner()->AwaitLabels(sequence, time); }, caller);
}

absl::Status Lifecycle::Await(absl::FunctionRef<bool(absl::Duration)> wait,
                              CallerCheck caller) const {
  const absl::Status waited = AwaitEvenIfSuspended(wait, [&] { return CheckStillWanted(caller); });
  return waited.ok() ? CheckNotSuspended() : waited;
}

absl::Status Lifecycle::AwaitEvenIfSuspended(absl::FunctionRef<bool(absl::Duration)> wait,
                                             CallerCheck caller) const {
  while (!wait(absl::FromChrono(kCallerCheckPeriod))) RETURN_IF_ERROR(CheckNotStopping(caller));
  return absl::OkStatus();
}

absl::Status Lifecycle::CheckStillWanted(CallerCheck caller) const {
  RETURN_IF_ERROR(CheckNotSuspended());
  return CheckNotStopping(caller);
}

absl::Status Lifecycle::CheckNotSuspended() const {
  // A suspension lasts through the drain.
  const Phase phase = phase_;
  if (phase != Phase::kSuspended && phase != Phase::kStopping) return absl::OkStatus();
  const std::lock_guard lock(mutex_);
  return suspension_;
}

absl::Status Lifecycle::CheckNotStopping(CallerCheck caller) const {
  if (phase_ == Phase::kStopping) return absl::UnavailableError("the server is shutting down");
  return caller();
}

}  // namespace hubline
