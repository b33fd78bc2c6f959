#include "server/state/replicas/shared_schedule.h"

#include <chrono>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "server/monitoring/logging.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

constexpr std::chrono::milliseconds kSettlingPeriod(20);
constexpr std::chrono::seconds kLongestSettling(8);
constexpr size_t kLooksRemembered = 64;

bool HasEnded(const std::shared_future<ReloadResult>& look) {
  return look.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

}  // namespace

void SharedSchedule::Stage(std::shared_ptr<const Schedule> schedule) {
  const std::scoped_lock lock(mutex_);
  if (!served_) served_ = schedule;
  own_ = schedule->fingerprint() == served_->fingerprint() ? served_ : std::move(schedule);
}

ReloadResult SharedSchedule::Propose(bool requested, const std::stop_token& stop) {
  const std::scoped_lock turn(proposal_mutex_);
  const std::string basis = OwnBasis();
  if (log_->standing().served_basis == basis) return ScheduleSwap();
  const auto set_proposing = [this](bool proposing) {
    const std::scoped_lock lock(mutex_);
    proposing_ = proposing;
  };
  set_proposing(true);
  const absl::Cleanup ended = [&] { set_proposing(false); };
  Pose(basis, requested);
  ASSIGN_OR_RETURN(const Votes votes, roll_call_.Ask(*log_, question_, stop));
  return Settle(basis, votes, stop);
}

std::string SharedSchedule::OwnBasis() const {
  const std::scoped_lock lock(mutex_);
  return BasisOf(*own_);
}

absl::Status SharedSchedule::CheckBasis(const std::string& basis) const {
  return Find(basis).status();
}

absl::Status SharedSchedule::Restore(const stored::State& state) {
  ASSIGN_OR_RETURN(const std::shared_ptr<const Schedule> schedule, Find(state.basis()));
  const std::vector<std::string_view> records(state.records().begin(), state.records().end());
  ASSIGN_OR_RETURN(ScheduleSwap swap,
                   updater_.state().Restore(schedule, state.sequence_advance(), records));
  {
    const std::scoped_lock lock(mutex_);
    swap.changed = std::exchange(served_, schedule) != schedule;
    last_swap_ = swap;
  }
  if (swap.changed) {
    spdlog::info("swapped to schedule {}, as the stream says", state.basis());
    keeper_.RequestLook(/*afresh=*/false);  // It brings the status and metrics up to date.
  }
  return absl::OkStatus();
}

void SharedSchedule::Hear(const stored::Note& note) {
  if (note.has_answer()) roll_call_.Hear(note.answer());
  if (!note.has_question()) return;
  stored::Note reply;
  *reply.mutable_answer() = AnswerTo(note.question());
  log_->Broadcast(reply);
}

// Replicas compare this text, so its form can never change. These flags decide which updates count,
// and are no part of the fingerprint.
std::string SharedSchedule::BasisOf(const Schedule& schedule) const {
  return absl::StrFormat("%016x (--max_early=%ds --max_late=%ds%s)", schedule.fingerprint(),
                         bounds_.max_early, bounds_.max_late,
                         alert_closures_ ? "" : " --alert_closures=false");
}

absl::StatusOr<std::shared_ptr<const Schedule>> SharedSchedule::Find(
    const std::string& basis) const {
  const std::scoped_lock lock(mutex_);
  if (BasisOf(*served_) == basis) return served_;
  if (BasisOf(*own_) == basis) return own_;
  return absl::FailedPreconditionError(absl::StrCat("the stream is on schedule ", Printable(basis),
                                                    ", but this replica's feeds and flags make ",
                                                    BasisOf(*own_)));
}

void SharedSchedule::Pose(const std::string& basis, bool requested) {
  const SteadyClock::time_point now = SteadyClock::now();
  if (requested || basis != question_.basis() || now - posed_at_ > look_period_) {
    question_.set_id(RandomId());
    posed_at_ = now;
  }
  question_.set_basis(basis);
  question_.set_requested(requested);
}

// A swap needs a strict majority, or two equal halves would swap back and forth for ever.
ReloadResult SharedSchedule::Settle(const std::string& basis, const Votes& votes,
                                    const std::stop_token& stop) {
  const bool deserted = votes.in_step == 0;
  if (!deserted && log_->standing().basis != basis) {
    const int others = votes.no + votes.loading;
    if (votes.yes <= others) {
      return absl::FailedPreconditionError(absl::StrCat(
          "only ", votes.yes, " of ", votes.yes + others, " replicas can serve schedule ", basis,
          "; one says: ", votes.no > 0 ? votes.reason : "still loading"));
    }
    log_->RequestSwap(basis);
  }
  const SteadyClock::time_point deadline = SteadyClock::now() + kLongestSettling;
  while (!stop.stop_requested()) {
    const Standing standing = log_->standing();
    if (standing.served_basis == basis) {
      const std::scoped_lock lock(mutex_);
      return last_swap_;
    }
    const bool swapping = standing.step.ok() && standing.basis == basis;
    if (!swapping && SteadyClock::now() > deadline) break;
    if (deserted) log_->RequestTakeover(basis);
    std::this_thread::sleep_for(kSettlingPeriod);
  }
  return absl::UnavailableError(absl::StrCat("schedule ", basis, " has not come into force yet"));
}

stored::Answer SharedSchedule::AnswerTo(const stored::Question& question) {
  const Standing standing = log_->standing();
  stored::Answer answer;
  answer.set_question(question.id());
  answer.set_replica(log_->id());
  answer.set_in_step(standing.step.ok());

  // A replica that is itself proposing has just read its feeds, and its keeper may be blocked.
  std::unique_lock lock(mutex_);
  const bool must_look = !proposing_ && question.basis() != standing.basis;
  lock.unlock();
  absl::Status looked;
  if (must_look) {
    const std::shared_future<ReloadResult> look = LookFor(question);
    if (!HasEnded(look)) {
      answer.set_vote(stored::VOTE_LOADING);
      return answer;
    }
    looked = look.get().status();
  }
  const std::string own = OwnBasis();
  if (own == question.basis() && looked.ok()) {
    answer.set_vote(stored::VOTE_YES);
  } else {
    answer.set_vote(stored::VOTE_NO);
    answer.set_reason(looked.ok() ? "my feeds and flags make " + own : ReasonOf(looked));
  }
  return answer;
}

std::shared_future<ReloadResult> SharedSchedule::LookFor(const stored::Question& question) {
  if (const auto known = looks_.find(question.id()); known != looks_.end()) return known->second;
  if (looks_.size() >= kLooksRemembered) looks_.clear();
  return looks_[question.id()] = keeper_.RequestLook(/*afresh=*/question.requested());
}

}  // namespace hubline
