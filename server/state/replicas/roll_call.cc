#include "server/state/replicas/roll_call.h"

#include <chrono>
#include <thread>

#include "core/base/status_macros.h"

namespace hubline {
namespace {

constexpr std::chrono::milliseconds kAskingPeriod(100);
constexpr int kFewestAskings = 10;

// A replica whose last answer is older than this counts as gone.
constexpr std::chrono::seconds kLifeOfAnswer(3);

// Longer than a download and a load may take together.
constexpr std::chrono::minutes kLongestRollCall(20);

}  // namespace

absl::StatusOr<Votes> RollCall::Ask(SharedLog& log, const stored::Question& question,
                                    const std::stop_token& stop) {
  {
    const std::scoped_lock lock(mutex_);
    question_ = question.id();
    answers_.clear();
  }
  stored::Note note;
  *note.mutable_question() = question;
  const SteadyClock::time_point deadline = SteadyClock::now() + kLongestRollCall;
  for (int askings = 1; !stop.stop_requested(); ++askings) {
    RETURN_IF_ERROR(log.standing().broker);
    log.Broadcast(note);
    std::this_thread::sleep_for(kAskingPeriod);
    if (askings < kFewestAskings) continue;
    const std::scoped_lock lock(mutex_);
    if (!answers_.contains(log.id())) {
      return absl::UnavailableError("the broker does not pass the replicas' notes on");
    }
    Votes votes = Count();
    if (votes.loading == 0 || SteadyClock::now() > deadline) return votes;
  }
  return absl::CancelledError("the server is shutting down");
}

void RollCall::Hear(const stored::Answer& answer) {
  const std::scoped_lock lock(mutex_);
  if (answer.question() == question_) answers_[answer.replica()] = {answer, SteadyClock::now()};
}

Votes RollCall::Count() const {
  Votes votes;
  for (const auto& [replica, heard] : answers_) {
    if (SteadyClock::now() - heard.time > kLifeOfAnswer) continue;
    if (heard.answer.in_step()) ++votes.in_step;
    if (heard.answer.vote() == stored::VOTE_YES) {
      ++votes.yes;
    } else if (heard.answer.vote() == stored::VOTE_LOADING) {
      ++votes.loading;
    } else {
      ++votes.no;
      votes.reason = heard.answer.reason();
    }
  }
  return votes;
}

}  // namespace hubline
