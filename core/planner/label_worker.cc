#include "core/planner/label_worker.h"

#include <sys/resource.h>
#include <unistd.h>

#include <new>

namespace hubline {
namespace {

constexpr absl::Duration kClockCheck = absl::Milliseconds(250);
constexpr absl::Duration kPauseAfterFailure = absl::Minutes(1);

// Questions come first when cores are short. Linux keeps niceness for each thread, and hands it on
// to the threads that this one starts. A refusal costs only latency, so it is ignored.
void YieldToQuestions() {
  const auto thread = static_cast<id_t>(gettid());
  setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + 10);
}

}  // namespace

LabelWorker::LabelWorker(const PlannerOptions& options, Horizon horizon, VersionStore& versions)
    : options_(options),
      horizon_(horizon),
      versions_(versions),
      scheduled_(versions.Read()->current.timetable),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void LabelWorker::Run(const std::stop_token& stop) {
  YieldToQuestions();
  const auto has_work = [this](const PublishedState& state) { return HasWork(state); };
  while (!stop.stop_requested()) {
    if (!versions_.Await(has_work, kClockCheck, stop)) continue;
    const absl::Status status = RunPass(stop);
    if (status.ok() || stop.stop_requested()) continue;
    Report({.status = status, .interval = horizon_.At(Now())}, versions_.Read()->current);
    versions_.Await([](const PublishedState&) { return false; }, kPauseAfterFailure, stop);
  }
}

bool LabelWorker::HasWork(const PublishedState& state) const {
  return !labeller_ || state.backlog || labeller_->NextExtent(extent_, Now()) != extent_;
}

absl::Status LabelWorker::RunPass(const std::stop_token& stop) try {
  if (!labeller_) {
    labeller_ = options_.repair == RepairMode::kBatch
                    ? MakeBatchLabeller(options_, horizon_, *scheduled_, stop)
                    : MakePerDelayLabeller(options_, horizon_, stop);
  }
  absl::Time started = absl::Now();
  const auto publish = [&](const LabelStep& step) {
    versions_.PublishLabels(step.version, step.finished);
    if (!step.work) return;
    Report({.work = *step.work, .interval = step.interval, .elapsed = absl::Now() - started},
           step.version);
    started = absl::Now();
  };
  const Interval extent = labeller_->NextExtent(extent_, Now());
  absl::Status status = labeller_->RunPass(versions_.BeginPass(), extent, publish);
  if (status.ok()) extent_ = extent;
  return status;
} catch (const std::bad_alloc&) {
  // The scan needs no labels, and ending the process would lose the delays.
  return absl::ResourceExhaustedError("there is not enough memory");
}

void LabelWorker::Report(LabelProgress progress, const Version& version) const {
  if (!options_.on_progress) return;
  const Time now = Now();
  const Interval horizon = horizon_.At(now, version.cut);
  if (horizon != horizon_.At(now)) progress.shortened_to = horizon.last;
  const auto length = [](Interval interval) {
    return static_cast<double>(interval.last - interval.first + 1);
  };
  const IntervalSet stale = StaleParts(horizon, version.fresh);
  progress.share_current = 1;
  for (const Interval& part : stale.intervals()) {
    progress.share_current -= length(part) / length(horizon);
  }
  const LabelSize size = version.labels ? version.labels->size() : LabelSize();
  progress.entries = size.entries;
  progress.bytes = size.bytes;
  options_.on_progress(progress);
}

}  // namespace hubline
