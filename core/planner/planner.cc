#include "core/planner/planner.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "core/base/status_macros.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/engines/sweep/kernel.h"
#include "core/planner/answering.h"
#include "core/planner/horizon.h"
#include "core/planner/label_worker.h"
#include "core/planner/version_store.h"

namespace hubline {
namespace {

Horizon HorizonOf(const Planner& planner) {
  return {planner.options().label_horizon, planner.default_limits().max_duration};
}

}  // namespace

absl::StatusOr<std::unique_ptr<Planner>> Planner::Start(std::shared_ptr<const Schedule> schedule,
                                                        PlannerOptions options) {
  absl::Status status =
      CheckLength("max_duration", options.max_duration.value_or(1), 1, kLongestLabelDuration);
  status.Update(CheckLength("label_horizon", options.label_horizon, 0, 7 * kDay));
  status.Update(CheckLength("max_early", options.delay_bounds.max_early, 0, 7 * kDay));
  status.Update(CheckLength("max_late", options.delay_bounds.max_late, 0, 7 * kDay));
  if (!status.ok()) return status;
  if (options.label_memory < 0) return absl::InvalidArgumentError("label_memory is negative");
  if (options.label_threads <= 0) {
    options.label_threads = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  }
  return std::unique_ptr<Planner>(new Planner(std::move(schedule), std::move(options)));
}

Planner::Planner(std::shared_ptr<const Schedule> schedule, PlannerOptions options)
    : schedule_(std::move(schedule)), stop_directory_(*schedule_), options_(std::move(options)) {
  scheduled_ = std::make_shared<const Timetable>(schedule_);
  default_limits_.max_duration = options_.max_duration
                                     ? DurationLimit(*options_.max_duration)
                                     : DurationLimit::Automatic(ChooseMaxDuration(*scheduled_));
  if (options_.labels == LabelKind::kBasic) default_limits_.max_transfers.reset();
  versions_ = std::make_unique<VersionStore>(scheduled_);
  worker_ = std::make_unique<LabelWorker>(options_, HorizonOf(*this), *versions_);
}

Planner::~Planner() = default;

absl::StatusOr<Search> Planner::Prepare(const Question& question) const {
  RETURN_IF_ERROR(CheckQuestion(*schedule_, question));
  return PrepareSearch(*schedule_, question, options_.labels == LabelKind::kExtended);
}

bool Planner::MayBeStale(const PublishedState& state, const PlanOptions& options) const {
  return state.backlog && options.max_staleness > absl::ZeroDuration() &&
         options_.clock() - state.backlog->first_received <= options.max_staleness;
}

Version Planner::AsScheduled(const Version& current) const {
  if (!current.timetable->ReportedDates().empty()) return {.timetable = scheduled_};
  return {scheduled_, current.labels, current.fresh};
}

absl::StatusOr<Answer> Planner::Plan(const Question& question, const PlanOptions& options) const {
  ASSIGN_OR_RETURN(Search search, Prepare(question));
  search.interrupt = options.interrupt;
  const std::shared_ptr<const PublishedState> state = versions_->Read();

  std::optional<Version> bare;
  if (options.schedule_only) bare = AsScheduled(state->current);
  const Version& version = bare ? *bare : state->current;

  // A caller who allows staleness prefers any labels to a scan.
  if (!bare && MayBeStale(*state, options)) {
    for (const Version* labelled : {&state->current, &state->labelled}) {
      std::optional<Answer> answer =
          AnswerOn(EngineChooser(*labelled, /*may_scan=*/false), question, search);
      if (answer) return *std::move(answer);
    }
  }
  Answer answer = *AnswerOn(EngineChooser(version), question, search);
  if (answer.engine == Engine::kScan && IsInterrupted(options.interrupt)) {
    return absl::CancelledError("the search was interrupted");
  }
  return answer;
}

std::optional<Answer> Planner::PlanFromLabels(const Question& question) const {
  const absl::StatusOr<Search> search = Prepare(question);
  if (!search.ok()) return std::nullopt;
  const std::shared_ptr<const PublishedState> state = versions_->Read();
  return AnswerOn(EngineChooser(state->current, /*may_scan=*/false), question, *search);
}

absl::StatusOr<std::unique_ptr<MatrixJob>> Planner::StartMatrix(MatrixQuestion question,
                                                                const PlanOptions& options,
                                                                MatrixEngine engine) const {
  RETURN_IF_ERROR(CheckMatrixQuestion(*schedule_, question));
  const std::shared_ptr<const PublishedState> state = versions_->Read();
  Version version = MayBeStale(*state, options) ? state->labelled : state->current;
  if (options.schedule_only) version = AsScheduled(state->current);
  return std::make_unique<MatrixJob>(std::move(version), std::move(question),
                                     default_limits_.max_duration, engine, options.may_hold);
}

absl::StatusOr<ReachAnswer> Planner::Reach(const ReachQuestion& question,
                                           const PlanOptions& options) const {
  RETURN_IF_ERROR(CheckReachQuestion(*schedule_, question));
  ReachAnswer answer{.timetable = options.schedule_only ? scheduled_ : timetable()};
  answer.stops = ReachableStops(*answer.timetable, question, options.interrupt);
  if (IsInterrupted(options.interrupt)) return absl::CancelledError("the search was interrupted");
  return answer;
}

std::shared_ptr<const Timetable> Planner::timetable() const {
  return versions_->Read()->current.timetable;
}

std::vector<absl::StatusOr<Delay>> Planner::MatchDelays(std::span<const DelayReport> reports,
                                                        Time now) const {
  std::vector<absl::StatusOr<Delay>> delays;
  delays.reserve(reports.size());
  for (const DelayReport& report : reports) {
    absl::StatusOr<Delay>& delay =
        delays.emplace_back(MatchDelay(*schedule_, report, options_.delay_bounds));
    if (delay.ok() && report.action == ReportAction::kDelay && report.reported_at == 0) {
      delay->call.reported_at = now;
    }
  }
  timetable()->AdmitDates(now, delays);
  return delays;
}

uint64_t Planner::Apply(const TimetableChanges& changes) {
  return versions_->Apply(changes, options_.clock());
}

void Planner::BackdateUpdates() { versions_->BackdateUpdates(); }

DelayReceipt Planner::ReportDelays(std::span<const DelayReport> reports) {
  DelayReceipt receipt;
  TimetableChanges changes;
  const Time now = absl::ToUnixSeconds(options_.clock());
  for (const absl::StatusOr<Delay>& delay : MatchDelays(reports, now)) {
    receipt.verdicts.push_back(delay.status());
    if (delay.ok()) changes.delays.push_back(*delay);
  }
  receipt.sequence = Apply(changes);
  return receipt;
}

bool Planner::AwaitUpdateAfter(uint64_t sequence, absl::Duration timeout) const {
  return versions_->Await(
      [&](const PublishedState& state) { return state.current.timetable->sequence() > sequence; },
      timeout);
}

void Planner::Retire() {
  worker_.reset();
  versions_->DropLabels();
}

bool Planner::AwaitLabels(uint64_t sequence, absl::Duration timeout) const {
  return versions_->Await(
      [&](const PublishedState& state) {
        const Interval horizon =
            HorizonOf(*this).At(absl::ToUnixSeconds(options_.clock()), state.labelled.cut);
        return state.labelled.timetable->sequence() >= sequence &&
               StaleParts(horizon, state.labelled.fresh).empty();
      },
      timeout);
}

PlannerStatus Planner::Status() const {
  const std::shared_ptr<const PublishedState> state = versions_->Read();
  const absl::Time now = options_.clock();
  const Version& current = state->current;
  const Interval horizon = HorizonOf(*this).At(absl::ToUnixSeconds(now), current.cut);
  return {.timetable = current.timetable,
          .horizon = horizon,
          .horizon_shortened = horizon != HorizonOf(*this).At(absl::ToUnixSeconds(now)),
          .stale = StaleParts(horizon, current.fresh).intervals(),
          .label_lag = std::max(now - (state->backlog ? state->backlog->first_applied : now),
                                absl::ZeroDuration()),
          .labelled_sequence = state->labelled.timetable->sequence(),
          .label_entries = current.labels ? current.labels->size().entries : 0,
          .label_bytes = current.labels ? current.labels->size().bytes : 0,
          .instruction_set =
              options_.repair == RepairMode::kBatch ? ChooseKernel(Instructions::kBest).name : ""};
}

}  // namespace hubline
