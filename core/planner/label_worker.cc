#include "core/planner/label_worker.h"

#include <sys/resource.h>
#include <unistd.h>

#include <new>

#include "core/base/status_macros.h"

namespace hubline {
namespace {

constexpr absl::Duration kClockCheck = absl::Milliseconds(250);
constexpr absl::Duration kPauseAfterFailure = absl::Minutes(1);

// While updates outpace the labels, a pass may take this long after a rest as long. Otherwise a
// steady trickle would leave the change to another hour, or another day, stale for ever.
constexpr absl::Duration kCatchUp = absl::Seconds(2);

// Questions come first when cores are short. Linux keeps niceness for each thread, and hands it on
// to the threads that this one starts. A refusal costs only latency, so it is ignored.
void YieldToQuestions() {
  const auto thread = static_cast<id_t>(gettid());
  setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + 10);
}

}  // namespace

LabelWorker::LabelWorker(const PlannerOptions& options, Horizon horizon, VersionStore& versions,
                         Demand& demand)
    : options_(options),
      horizon_(horizon),
      versions_(versions),
      demand_(demand),
      scheduled_(versions.Read()->current.timetable),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void LabelWorker::Run(const std::stop_token& stop) {
  YieldToQuestions();
  const auto has_work = [this](const PublishedState& state) { return HasWork(state); };
  while (!stop.stop_requested()) {
    if (!versions_.Await(has_work, kClockCheck, stop)) continue;
    const absl::StatusOr<LabelPause> pause = RunPass(stop);
    if (stop.stop_requested()) return;
    versions_.Show(sequence_);
    if (pause.ok()) {
      Announce(absl::ZeroDuration());
      versions_.EndPass(*pause);
      if (std::exchange(pause_, *pause) != *pause && options_.on_pause) options_.on_pause(*pause);
      continue;
    }
    Announce(absl::InfiniteDuration());
    Report({.status = pause.status(), .interval = horizon_.At(Now())}, versions_.Read()->current);
    versions_.Await([](const PublishedState&) { return false; }, kPauseAfterFailure, stop);
    extent_ = {};
  }
}

bool LabelWorker::HasWork(const PublishedState& state) {
  if (!labeller_ || state.latest().timetable->sequence() != sequence_) return true;
  const bool is_paused = pause_ == LabelPause::kNotAsked || pause_ == LabelPause::kFeedTooFast;
  const DemandReading before = std::exchange(reading_, demand_.Read());
  return ((is_paused || before.asked != reading_.asked) && before != reading_) ||
         labeller_->NextExtent(extent_, Now()) != extent_ ||
         guides_.IsDue(state.latest(), Now(), BudgetFor(absl::InfiniteFuture()));
}

LabelBudget LabelWorker::BudgetFor(absl::Time held_until) const {
  // While one guide is made, questions still read the one before.
  LabelBudget budget{.asked = reading_.asked, .other_bytes = 2 * guides_.bytes()};
  if (reading_.awaited || !reading_.useful_for) return budget;
  // Labels that are ready halfway to the next update serve half of the questions.
  budget.nearest_by = std::min(held_until, reading_.last_update + *reading_.useful_for / 2);
  budget.rest_by = reading_.last_update + *reading_.useful_for * 0.75;
  return budget;
}

// Holding an update back pays only if someone asks, and the sweep can be fitted to the time.
void LabelWorker::Announce(absl::Duration work) {
  const bool holds = reading_.asked && options_.repair == RepairMode::kBatch;
  versions_.Expect(absl::Now() + work, holds ? guides_.last_time() : absl::InfiniteDuration());
}

absl::StatusOr<LabelPause> LabelWorker::RunPass(const std::stop_token& stop) try {
  auto [version, held_until] = versions_.BeginPass();
  sequence_ = version.timetable->sequence();
  reading_ = demand_.Read();
  if (guides_.IsDue(version, Now(), BudgetFor(held_until))) {
    guides_.Renew(version, Now(), stop);
    versions_.PublishLabels(version, PassStage::kGuided);
  } else if (!version.guide) {
    guides_.NoteSkip();
  }

  if (!labeller_) {
    labeller_ = options_.repair == RepairMode::kBatch
                    ? MakeBatchLabeller(options_, horizon_, *scheduled_, stop)
                    : MakePerDelayLabeller(options_, horizon_, stop);
    reading_ = demand_.Read();
  }
  absl::Time started = absl::Now();
  const auto publish = [&](const LabelStep& step) {
    versions_.PublishLabels(step.version, step.finished ? PassStage::kWhole : PassStage::kShown);
    if (!step.work) return;
    Report({.work = *step.work, .interval = step.interval, .elapsed = absl::Now() - started},
           step.version);
    started = absl::Now();
  };
  extent_ = labeller_->NextExtent(extent_, Now());
  return Label({std::move(version), extent_, Now(), BudgetFor(held_until), publish,
                std::bind_front(&LabelWorker::Announce, this)});
} catch (const std::bad_alloc&) {
  // The scan needs no labels, and ending the process would lose the delays.
  return absl::ResourceExhaustedError("there is not enough memory");
}

absl::StatusOr<LabelPause> LabelWorker::Label(LabelPass pass) {
  const bool is_outpaced = pause_ == LabelPause::kFeedTooFast;
  const bool catches_up = is_outpaced && absl::Now() >= next_catch_up_;
  if (catches_up) pass.budget.catch_up_by = absl::Now() + kCatchUp;
  ASSIGN_OR_RETURN(const LabelPause pause, labeller_->RunPass(std::move(pass)));
  if (catches_up || !is_outpaced) next_catch_up_ = absl::Now() + kCatchUp;
  // The pause goes on unless the labels have really caught up, so that the log says it only once.
  const bool is_behind = versions_.Read()->latest().timetable->sequence() != sequence_;
  return catches_up && is_behind && pause == LabelPause::kNone ? LabelPause::kFeedTooFast : pause;
}

void LabelWorker::Report(LabelProgress progress, const Version& version) const {
  if (!options_.on_progress) return;
  const Time now = Now();
  const Interval horizon = horizon_.At(now, version.cut);
  if (horizon != horizon_.At(now) && pause_ != LabelPause::kTooCostly)
    progress.shortened_to = horizon.last;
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
