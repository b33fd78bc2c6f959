#include "core/dispatch/dispatcher.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/realtime/live_sources.h"
#include "core/realtime/mark_update.h"

namespace hubline {
namespace {

// Neither `planner` nor `sources` has had an update.
ScheduleSwap PutInForce(Checkpoint state, Planner& planner, LiveSources& sources) {
  ScheduleSwap counts;
  for (const SavedSource& source : state.sources) {
    counts.trip_updates_dropped += std::ssize(source.statements.entities);
  }
  sources.Restore(std::move(state.sources));
  for (const SourceStatus& status : sources.Statuses()) {
    counts.trip_updates_kept += status.updates_held;
  }
  counts.trip_updates_dropped -= counts.trip_updates_kept;

  TimetableChanges changes = sources.TakeChanges();
  // Not Planner::MatchDelays: these reports' dates were admitted when they came.
  for (const DelayReport& report : state.reports) {
    const absl::StatusOr<Delay> delay =
        MatchDelay(planner.schedule(), report, planner.options().delay_bounds);
    ++(delay.ok() ? counts.reports_kept : counts.reports_dropped);
    if (delay.ok()) changes.delays.push_back(*delay);
  }
  changes.least_sequence = state.sequence;
  changes.last_activity = std::move(state.last_updates);
  changes.received_at = 0;  // This is no new update, so it neither renews a date nor forgets one.
  planner.Apply(changes);
  return counts;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Dispatcher>> Dispatcher::Start(
    std::shared_ptr<const Schedule> schedule, PlannerOptions options) {
  ASSIGN_OR_RETURN(std::unique_ptr<Planner> planner, Planner::Start(schedule, options));
  auto sources = std::make_unique<LiveSources>(std::move(schedule), options.delay_bounds);
  return std::unique_ptr<Dispatcher>(
      new Dispatcher(std::move(options), std::move(planner), std::move(sources)));
}

Dispatcher::Dispatcher(PlannerOptions options, std::shared_ptr<Planner> planner,
                       std::unique_ptr<LiveSources> sources)
    : options_(std::move(options)), planner_(std::move(planner)), sources_(std::move(sources)) {}

Dispatcher::~Dispatcher() = default;

std::shared_ptr<const Planner> Dispatcher::planner() const {
  const std::shared_lock lock(planner_lock_);
  return planner_;
}

Dispatcher::Reported Dispatcher::ReportDelays(std::span<const DelayReport> reports,
                                              Time received_at, ReportMatches matches) {
  const std::scoped_lock updating(update_mutex_);
  if (matches.fingerprint == planner_->schedule().fingerprint()) {
    planner_->latest_timetable()->AdmitDates(received_at,
                                             matches.delays);  // Others may have come first.
  } else {
    matches.delays = planner_->MatchDelays(reports, received_at);
  }
  DelayReceipt receipt{.sequence = planner_->latest_timetable()->sequence()};
  std::vector<Delay> delays;
  for (const absl::StatusOr<Delay>& delay : matches.delays) {
    receipt.verdicts.push_back(delay.status());
    if (delay.ok()) delays.push_back(*delay);
  }
  if (delays.empty()) {
    planner_->Show(receipt.sequence);
    return {std::move(receipt), planner_};
  }

  sources_->DropFinished(received_at);
  TimetableChanges changes = sources_->TakeChanges();
  // A report is newer than every prediction before it, even if another replica's clock stamped it.
  for (Delay& delay : delays) {
    if (delay.action != ReportAction::kDelay) continue;
    delay.call.reported_at = std::max(delay.call.reported_at, sources_->PredictedAt(delay.run));
  }
  changes.delays = std::move(delays);
  receipt.sequence = Apply(std::move(changes), received_at);
  return {std::move(receipt), planner_};
}

absl::StatusOr<Dispatcher::Pushed> Dispatcher::PushRealtime(const Delivery& delivery,
                                                            FeedMessage message) {
  const std::scoped_lock updating(update_mutex_);
  ASSIGN_OR_RETURN(MessageOutcome outcome, sources_->Push(delivery, std::move(message)));
  TimetableChanges changes = sources_->TakeChanges();
  changes.may_wait = delivery.channel != Channel::kPush;
  return Pushed{std::move(outcome), Apply(std::move(changes), delivery.received_at), planner_};
}

absl::StatusOr<Admission> Dispatcher::PrepareRealtime(const Delivery& delivery,
                                                      FeedMessage& message) const {
  const std::shared_ptr<const Planner> served = planner();
  const Schedule& schedule = served->schedule();
  absl::StatusOr<Admission> admission = Admit(schedule.feed(), Sources(), delivery, message);
  if (!admission.ok() || *admission != Admission::kApply) return admission;
  const FeedScope scope(schedule, *FindFeedPart(schedule.feed(), delivery.feed),
                        options_.delay_bounds);
  for (FeedEntity& entity : message.entities) {
    if (entity.is_deleted) continue;
    if (entity.trip_modifications)
      MarkOrFollow(scope, delivery.received_at, *entity.trip_modifications);
    if (!entity.trip_update) continue;
    MarkUpdate(scope, TimestampOf(message.header, delivery.received_at), *entity.trip_update);
  }
  return admission;
}

absl::StatusOr<uint64_t> Dispatcher::ExpireSource(std::string_view source, Time now) {
  const std::scoped_lock updating(update_mutex_);
  RETURN_IF_ERROR(sources_->Expire(source));
  sources_->DropFinished(now);
  return Apply(sources_->TakeChanges(), now);
}

void Dispatcher::BackdateUpdates() {
  const std::scoped_lock updating(update_mutex_);
  planner_->BackdateUpdates();
}

void Dispatcher::RaiseSequence(uint64_t least) {
  const std::scoped_lock updating(update_mutex_);
  if (planner_->latest_timetable()->sequence() >= least) return;
  TimetableChanges changes;
  changes.least_sequence = least;
  changes.received_at = 0;
  planner_->Apply(changes);
}

std::vector<SourceStatus> Dispatcher::Sources() const {
  const std::shared_lock lock(planner_lock_);
  return statuses_;
}

std::vector<SourceStatus> Dispatcher::ShownSources() const {
  const std::shared_lock lock(planner_lock_);
  const auto unshown = earlier_statuses_.upper_bound(planner_->timetable()->sequence());
  return unshown == earlier_statuses_.end() ? statuses_ : unshown->second;
}

Checkpoint Dispatcher::Save() const {
  const std::scoped_lock updating(update_mutex_);
  return CopyState();
}

absl::StatusOr<ScheduleSwap> Dispatcher::Restore(Checkpoint checkpoint) {
  const std::scoped_lock updating(update_mutex_);
  if (planner_->latest_timetable()->sequence() > 0 || !statuses_.empty()) {
    return absl::FailedPreconditionError("a checkpoint can only be restored before any update");
  }
  const ScheduleSwap counts = PutInForce(std::move(checkpoint), *planner_, *sources_);
  PublishStatuses();
  return counts;
}

absl::StatusOr<ScheduleSwap> Dispatcher::ReplaceSchedule(std::shared_ptr<const Schedule> schedule) {
  const std::scoped_lock swapping(swap_mutex_);
  if (schedule->fingerprint() == planner_->schedule().fingerprint()) return ScheduleSwap{};
  return SwapIn(std::move(schedule), std::nullopt);
}

absl::StatusOr<ScheduleSwap> Dispatcher::Reset(std::shared_ptr<const Schedule> schedule,
                                               Checkpoint state) {
  const std::scoped_lock swapping(swap_mutex_);
  return SwapIn(std::move(schedule), std::move(state));
}

absl::StatusOr<ScheduleSwap> Dispatcher::SwapIn(std::shared_ptr<const Schedule> schedule,
                                                std::optional<Checkpoint> state) {
  ASSIGN_OR_RETURN(std::shared_ptr<Planner> other, Planner::Start(schedule, options_));
  auto other_sources = std::make_unique<LiveSources>(std::move(schedule), options_.delay_bounds);

  ScheduleSwap swap;
  {
    const std::scoped_lock updating(update_mutex_);
    swap = PutInForce(state ? *std::move(state) : CopyState(), *other, *other_sources);
    sources_.swap(other_sources);
    std::vector<SourceStatus> statuses = sources_->Statuses();
    const std::scoped_lock lock(planner_lock_);
    planner_.swap(other);
    statuses_.swap(statuses);
    earlier_statuses_.clear();
  }
  other->Retire();
  swap.changed = true;
  return swap;
}

uint64_t Dispatcher::Apply(TimetableChanges changes, Time received_at) {
  changes.received_at = received_at;
  const uint64_t sequence = planner_->Apply(changes);
  PublishStatuses();
  return sequence;
}

void Dispatcher::PublishStatuses() {
  std::vector<SourceStatus> statuses = sources_->Statuses();
  const uint64_t shown = planner_->timetable()->sequence();
  const uint64_t latest = planner_->latest_timetable()->sequence();
  const std::scoped_lock lock(planner_lock_);
  statuses_.swap(statuses);
  earlier_statuses_.try_emplace(latest, std::move(statuses));
  earlier_statuses_.erase(earlier_statuses_.begin(), earlier_statuses_.upper_bound(shown));
}

Checkpoint Dispatcher::CopyState() const {
  const std::shared_ptr<const Timetable> timetable = planner_->latest_timetable();
  return {timetable->sequence(), timetable->ReportsInForce(), sources_->Save(),
          timetable->LastActivity()};
}

}  // namespace hubline
