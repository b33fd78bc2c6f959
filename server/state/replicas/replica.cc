#include "server/state/replicas/replica.h"

#include <algorithm>
#include <chrono>
#include <functional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "server/monitoring/logging.h"
#include "server/state/replicas/nats_stream.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

constexpr std::chrono::milliseconds kDutyPeriod(50);
constexpr std::chrono::milliseconds kPauseBetweenProposals(500);
constexpr int kLeasesPerLook = 3;   // The pause between rereading feeds, in lease periods.
constexpr Seconds kLeastGrace = 5;  // A broker takes about this long to elect a leader.

absl::Status OutOfStep(const absl::Status& step) {
  return absl::UnavailableError("this replica is out of step: " + ReasonOf(step));
}

}  // namespace

Replica::Replica(const ReplicaFlags& flags, const PlannerOptions& options, Lifecycle& lifecycle,
                 Updater& updater, ScheduleKeeper& keeper, SourceKeeper& sources)
    : flags_(flags),
      look_period_(std::chrono::seconds(kLeasesPerLook * flags.lease)),
      grace_(
          absl::Seconds(flags.grace.value_or(std::max(2 * sources.flags().interval, kLeastGrace)))),
      lifecycle_(lifecycle),
      updater_(updater),
      keeper_(keeper),
      sources_(sources),
      schedule_(options, look_period_, updater, keeper) {
  if (flags_.shared()) keeper.SwapThrough(schedule_);
}

absl::StatusOr<std::shared_ptr<DelayLog>> Replica::OpenLog(StateMachine records) {
  absl::StatusOr<std::unique_ptr<Stream>> stream = OpenNatsStream(flags_.broker);
  if (!stream.ok()) {
    return absl::Status(stream.status().code(),
                        absl::StrCat("--delay_log: ", stream.status().message()));
  }
  spdlog::info("sharing updates through stream {} at {}", flags_.broker.stream,
               Printable(absl::StrJoin(flags_.broker.servers, ", ")));
  log_ = std::make_shared<SharedLog>(*std::move(stream), MachineOf(std::move(records)),
                                     SharedLogOptions{.lease = std::chrono::seconds(flags_.lease)});
  schedule_.Attach(*log_);
  lifecycle_.SetSuspension(OutOfStep(log_->standing().step));
  RETURN_IF_ERROR(log_->Start());
  return log_;
}

void Replica::Start() {
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
}

void Replica::Stop() {
  thread_ = std::jthread();
  if (log_) log_->Close();
}

std::optional<Standing> Replica::standing() const {
  return log_ ? std::optional(log_->standing()) : std::nullopt;
}

SharedMachine Replica::MachineOf(StateMachine records) {
  return {.records = std::move(records),
          .own_basis = std::bind_front(&SharedSchedule::OwnBasis, &schedule_),
          .check_basis = std::bind_front(&SharedSchedule::CheckBasis, &schedule_),
          .restore = std::bind_front(&SharedSchedule::Restore, &schedule_),
          .fault = [this] { return updater_.state().fault(); },
          .on_step = std::bind_front(&Replica::NoteStep, this),
          .hear = std::bind_front(&SharedSchedule::Hear, &schedule_)};
}

void Replica::NoteStep(const absl::Status& step) {
  lifecycle_.SetSuspension(step.ok() ? step : OutOfStep(step));
  if (step.ok()) {
    spdlog::info("in step with the stream, at version {}",
                 updater_.dispatcher().planner()->timetable()->sequence());
  } else {
    spdlog::error("out of step, and so not serving: {}", ReasonOf(step));
  }
}

void Replica::Run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    const Standing standing = log_->standing();
    NoteBroker(standing.broker);
    SetPolling(standing.poller);
    if (!standing.step.ok() && standing.fault.ok() && standing.caught_up &&
        !standing.basis.empty()) {
      Recover(stop);
    }
    std::this_thread::sleep_for(kDutyPeriod);
  }
  SetPolling(false);
}

void Replica::NoteBroker(const absl::Status& broker) {
  if (broker.ok() && broker_lost_at_) {
    broker_lost_at_.reset();
    spdlog::info("the stream can be read again");
  } else if (!broker.ok() && !broker_lost_at_) {
    broker_lost_at_ = absl::Now();
    spdlog::warn("cannot follow the stream: {}", ReasonOf(broker));
  }
  const bool live = !broker_lost_at_ || absl::Now() - *broker_lost_at_ <= grace_;
  if (std::exchange(live_, live) == live) return;
  lifecycle_.SetCutOffSince(live ? std::nullopt : broker_lost_at_);
  if (!live) spdlog::error("no longer live, and so not ready until the broker is back");
}

void Replica::SetPolling(bool polling) {
  if (std::exchange(polling_, polling) == polling) return;
  spdlog::info("this replica is {} the poller", polling ? "now" : "no longer");
  if (polling) {
    sources_.Start();
  } else {
    sources_.Stop();
  }
}

// Brings an out-of-step replica back in either of two ways: it rereads its feeds, which may now
// give the stream's schedule, and it proposes that the others swap to its own.
void Replica::Recover(const std::stop_token& stop) {
  if (SteadyClock::now() >= next_look_) {
    next_look_ = SteadyClock::now() + look_period_;
    keeper_.RequestLook(/*afresh=*/false);
  }
  if (SteadyClock::now() < next_proposal_) return;
  const absl::Status proposal = schedule_.Propose(/*requested=*/false, stop).status();
  next_proposal_ = SteadyClock::now() + kPauseBetweenProposals;
  const bool news = std::exchange(last_proposal_, proposal) != proposal;
  if (news && !proposal.ok() && !stop.stop_requested()) {
    spdlog::warn("still out of step: {}", ReasonOf(proposal));
  }
}

}  // namespace hubline
