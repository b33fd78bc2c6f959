#include "core/dispatch/dispatcher.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/realtime/live_sources.h"
#include "core/realtime/mark_update.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

// None of the three has had an update.
ScheduleSwap PutInForce(Checkpoint state, Planner& planner, LiveSources& sources,
                        NoticeSources& notices) {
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
  notices.Restore(state.shelves);
  changes.closures = notices.TakeClosures();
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

// A source that turns to another feed loses all that it has said, which the sender of a
// differential message cannot mean.
absl::Status CheckSameFeed(const Delivery& delivery, const std::vector<SourceStatus>& sources,
                           const Notices& notices) {
  std::optional<std::string> other;
  const auto note = [&](const std::string& source, const std::string& feed, int64_t held) {
    if (source == delivery.source && feed != delivery.feed && held > 0) other = feed;
  };
  for (const SourceStatus& source : sources) note(source.name, source.feed, source.updates_held);
  for (const auto& [shelf, counts] : notices.shelves) note(shelf.source, shelf.feed, counts.total);
  if (!other) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("source ", Quote(delivery.source),
                                                    " speaks of feed ", Quote(*other),
                                                    "; give each feed its own source"));
}

}  // namespace

// All that the sources say, on one schedule.
struct Dispatcher::Realtime {
  Realtime(std::shared_ptr<const Schedule> schedule, const PlannerOptions& options)
      : updates(schedule, options.delay_bounds),
        notices(std::move(schedule), updates, options.alert_closures) {}

  LiveSources updates;
  NoticeSources notices;
};

absl::StatusOr<std::unique_ptr<Dispatcher>> Dispatcher::Start(
    std::shared_ptr<const Schedule> schedule, PlannerOptions options) {
  ASSIGN_OR_RETURN(std::unique_ptr<Planner> planner, Planner::Start(schedule, options));
  auto realtime = std::make_unique<Realtime>(std::move(schedule), options);
  return std::unique_ptr<Dispatcher>(
      new Dispatcher(std::move(options), std::move(planner), std::move(realtime)));
}

Dispatcher::Dispatcher(PlannerOptions options, std::shared_ptr<Planner> planner,
                       std::unique_ptr<Realtime> realtime)
    : options_(std::move(options)),
      planner_(std::move(planner)),
      realtime_(std::move(realtime)),
      notices_(realtime_->notices.notices()) {}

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

  realtime_->updates.DropFinished(received_at);
  TimetableChanges changes = realtime_->updates.TakeChanges();
  // A report is newer than every prediction before it, even if another replica's clock stamped it.
  for (Delay& delay : delays) {
    if (delay.action != ReportAction::kDelay) continue;
    delay.call.reported_at =
        std::max(delay.call.reported_at, realtime_->updates.PredictedAt(delay.run));
  }
  changes.delays = std::move(delays);
  receipt.sequence = Apply(std::move(changes), received_at);
  return {std::move(receipt), planner_};
}

absl::StatusOr<Dispatcher::Pushed> Dispatcher::PushRealtime(const Delivery& delivery,
                                                            FeedMessage message) {
  const std::scoped_lock updating(update_mutex_);
  ASSIGN_OR_RETURN(MessageOutcome outcome, realtime_->notices.Push(delivery, std::move(message)));
  std::shared_ptr<const Closures> closures = realtime_->notices.TakeClosures();
  // Vehicles alone change no version. They must not show a held one, or pass for a fast feed.
  if (outcome.passed_over && !closures) {
    PublishStatuses();
    return Pushed{std::move(outcome), planner_->timetable()->sequence(), planner_};
  }
  TimetableChanges changes = realtime_->updates.TakeChanges();
  changes.closures = std::move(closures);
  changes.may_wait = delivery.channel != Channel::kPush;
  return Pushed{std::move(outcome), Apply(std::move(changes), delivery.received_at), planner_};
}

absl::StatusOr<Admission> Dispatcher::PrepareRealtime(const Delivery& delivery,
                                                      FeedMessage& message) const {
  const std::shared_ptr<const Planner> served = planner();
  const Schedule& schedule = served->schedule();
  const std::vector<SourceStatus> sources = Sources();
  absl::StatusOr<Admission> admission = Admit(schedule.feed(), sources, delivery, message);
  if (!admission.ok()) return admission;
  // Notices have an order of their own.
  if (*admission != Admission::kApply && !HoldsNotices(message)) return admission;
  if (message.header.incrementality == Incrementality::kDifferential &&
      schedule.feed().parts.size() > 1) {
    RETURN_IF_ERROR(CheckSameFeed(delivery, sources, *notices()));
  }
  const FeedScope scope(schedule, *FindFeedPart(schedule.feed(), delivery.feed),
                        options_.delay_bounds);
  const Time sent_at = TimestampOf(message.header, delivery.received_at);
  for (FeedEntity& entity : message.entities) {
    if (entity.is_deleted) continue;
    if (entity.alert) MarkAlert(scope, sent_at, *entity.alert);
    if (*admission != Admission::kApply) continue;
    if (entity.trip_modifications) {
      MarkOrFollow(scope, delivery.received_at, *entity.trip_modifications);
    }
    if (entity.trip_update) MarkUpdate(scope, sent_at, *entity.trip_update);
  }
  return Admission::kApply;
}

absl::StatusOr<uint64_t> Dispatcher::ExpireSource(std::string_view source, Time now) {
  const std::scoped_lock updating(update_mutex_);
  RETURN_IF_ERROR(realtime_->updates.Expire(source));
  realtime_->updates.DropFinished(now);
  return Apply(realtime_->updates.TakeChanges(), now);
}

uint64_t Dispatcher::LapseAlerts(const std::string& source, Time now) {
  const std::scoped_lock updating(update_mutex_);
  realtime_->notices.LapseAlerts(source);
  return Apply({.closures = realtime_->notices.TakeClosures()}, now);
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

std::shared_ptr<const Notices> Dispatcher::notices() const {
  const std::shared_lock lock(planner_lock_);
  return notices_;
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
  const ScheduleSwap counts =
      PutInForce(std::move(checkpoint), *planner_, realtime_->updates, realtime_->notices);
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
  auto other_realtime = std::make_unique<Realtime>(std::move(schedule), options_);

  ScheduleSwap swap;
  {
    const std::scoped_lock updating(update_mutex_);
    swap = PutInForce(state ? *std::move(state) : CopyState(), *other, other_realtime->updates,
                      other_realtime->notices);
    realtime_.swap(other_realtime);
    std::vector<SourceStatus> statuses = realtime_->updates.Statuses();
    const std::scoped_lock lock(planner_lock_);
    planner_.swap(other);
    statuses_.swap(statuses);
    notices_ = realtime_->notices.notices();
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
  std::vector<SourceStatus> statuses = realtime_->updates.Statuses();
  const uint64_t shown = planner_->timetable()->sequence();
  const uint64_t latest = planner_->latest_timetable()->sequence();
  std::shared_ptr<const Notices> notices = realtime_->notices.notices();
  const std::scoped_lock lock(planner_lock_);
  notices_.swap(notices);
  statuses_.swap(statuses);
  earlier_statuses_.try_emplace(latest, std::move(statuses));
  earlier_statuses_.erase(earlier_statuses_.begin(), earlier_statuses_.upper_bound(shown));
}

Checkpoint Dispatcher::CopyState() const {
  const std::shared_ptr<const Timetable> timetable = planner_->latest_timetable();
  return {timetable->sequence(), timetable->ReportsInForce(), realtime_->updates.Save(),
          timetable->LastActivity(), realtime_->notices.Save()};
}

}  // namespace hubline
