#include "core/planner/planner.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status_macros.h"
#include "core/engines/raptor/guide.h"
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
  status.Update(CheckLength("max_staleness", options.max_staleness, 0, kLongestStaleness));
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
  default_limits_.max_duration =
      options_.max_duration
          ? DurationLimit(*options_.max_duration)
          : DurationLimit::Automatic(ChooseMaxDuration(*scheduled_, options_.label_threads));
  if (options_.labels == LabelKind::kBasic) default_limits_.max_transfers.reset();
  versions_ = std::make_unique<VersionStore>(scheduled_);
  demand_ = std::make_unique<Demand>();
  worker_ = std::make_unique<LabelWorker>(options_, HorizonOf(*this), *versions_, *demand_);
}

Planner::~Planner() = default;

absl::StatusOr<Search> Planner::Prepare(const Question& question) const {
  RETURN_IF_ERROR(CheckQuestion(*schedule_, question));
  return PrepareSearch(*schedule_, question, options_.labels == LabelKind::kExtended);
}

absl::InlinedVector<const Version*, 2> Planner::StaleVersions(const PublishedState& state,
                                                              const PlanOptions& options) const {
  const absl::Duration allowed =
      options.max_staleness.value_or(absl::Seconds(options_.max_staleness));
  demand_->NoteQuestion(allowed);
  absl::InlinedVector<const Version*, 2> versions;
  if (allowed <= absl::ZeroDuration() || options.schedule_only) return versions;
  for (const LabelledVersion* older : {&state.recent, &state.whole}) {
    if (older->backlog && options_.clock() - older->backlog->first_received <= allowed &&
        older->version.timetable->sequence() >= options.min_sequence && older->version.labels) {
      versions.push_back(&older->version);
    }
  }
  return versions;
}

Version Planner::AsScheduled(const Version& current) const {
  const Timetable& live = *current.timetable;
  if (!live.ReportedDates().empty() || !live.closures().empty()) return {.timetable = scheduled_};
  return {scheduled_, current.labels, current.fresh, current.cut, current.guide};
}

template <typename Asked>
auto Planner::AnswerOnBestVersion(const Asked& asked, Search search,
                                  const PlanOptions& options) const {
  search.interrupt = options.interrupt;
  const std::shared_ptr<const PublishedState> state = versions_->Read();
  std::optional<Version> bare;
  if (options.schedule_only) bare = AsScheduled(state->current);
  const Version& version = bare ? *bare : state->current;

  // A caller who allows staleness prefers any labels to a scan.
  auto older = StaleVersions(*state, options);
  if (!older.empty()) older.insert(older.begin(), &version);
  for (const Version* labelled : older) {
    if (!LabelsPay(*labelled, search)) continue;
    auto answer = AnswerOn(EngineChooser(*labelled, /*may_scan=*/false), asked, search);
    if (answer) return *std::move(answer);
  }
  return AnswerOn(EngineChooser(version), asked, search).value();
}

absl::StatusOr<Answer> Planner::Plan(const Question& question, const PlanOptions& options) const {
  ASSIGN_OR_RETURN(Search search, Prepare(question));
  Answer answer = AnswerOnBestVersion(question, std::move(search), options);
  if (answer.engine == Engine::kScan && IsInterrupted(options.interrupt)) {
    return absl::CancelledError("the search was interrupted");
  }
  return answer;
}

absl::StatusOr<ListAnswer> Planner::List(const ListQuestion& list,
                                         const PlanOptions& options) const {
  RETURN_IF_ERROR(CheckListQuestion(*schedule_, list));
  ASSIGN_OR_RETURN(Search search, Prepare(QuestionOfPage(list)));
  ListAnswer answer = AnswerOnBestVersion(list, std::move(search), options);
  if (IsInterrupted(options.interrupt)) return absl::CancelledError("the search was interrupted");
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
  Version version = state->current;
  // The oldest has labels for the most time.
  for (const Version* older : StaleVersions(*state, options)) version = *older;
  version.guide = nullptr;  // The job would only keep it in memory.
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

std::shared_ptr<const Timetable> Planner::latest_timetable() const {
  return versions_->Read()->latest().timetable;
}

void Planner::Show(uint64_t sequence) const { versions_->Show(sequence); }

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
  latest_timetable()->AdmitDates(now, delays);
  return delays;
}

uint64_t Planner::Apply(const TimetableChanges& changes) {
  const absl::Duration hold = changes.may_wait ? options_.publish_wait : absl::ZeroDuration();
  demand_->NoteUpdate(/*least_gap=*/2 * hold);
  return versions_->Apply(changes, options_.clock(), hold);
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
  demand_->BeginWait();
  const absl::Cleanup waited = [this] { demand_->EndWait(); };
  return versions_->Await(
      [&](const PublishedState& state) {
        const Interval horizon =
            HorizonOf(*this).At(absl::ToUnixSeconds(options_.clock()), state.whole.version.cut);
        return state.whole.version.timetable->sequence() >= sequence &&
               StaleParts(horizon, state.whole.version.fresh).empty();
      },
      timeout);
}

void Planner::AskForLabels() const { demand_->NoteQuestion(); }

PlannerStatus Planner::Status() const {
  const std::shared_ptr<const PublishedState> state = versions_->Read();
  const absl::Time now = options_.clock();
  const Version& current = state->current;
  const std::optional<Backlog>& backlog = state->whole.backlog;
  const Interval horizon = HorizonOf(*this).At(absl::ToUnixSeconds(now), current.cut);
  return {
      .timetable = current.timetable,
      .horizon = horizon,
      .horizon_shortened = state->pause != LabelPause::kTooCostly &&
                           horizon != HorizonOf(*this).At(absl::ToUnixSeconds(now)),
      .stale = StaleParts(horizon, current.fresh).intervals(),
      .label_lag = std::max(now - (backlog ? backlog->first_applied : now), absl::ZeroDuration()),
      .labelled_sequence = state->whole.version.timetable->sequence(),
      .label_entries = current.labels ? current.labels->size().entries : 0,
      .label_bytes = current.labels ? current.labels->size().bytes : 0,
      .guide_bytes = current.guide ? current.guide->CountBytes() : 0,
      .pause = state->pause,
      .instruction_set =
          options_.repair == RepairMode::kBatch ? ChooseKernel(Instructions::kBest).name : ""};
}

}  // namespace hubline
