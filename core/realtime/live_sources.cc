#include "core/realtime/live_sources.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/realtime/intake.h"
#include "core/realtime/settle.h"
#include "core/realtime/stated.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

void AddChange(const RunKey& run, const RunState& state, TimetableChanges& changes) {
  if (const auto* scheduled = std::get_if<Run>(&run)) {
    changes.predictions.emplace_back(*scheduled, state.prediction);
  } else {
    changes.added_runs.emplace_back(std::get<AddedRunName>(run), state.added);
  }
}

void NoteMessage(const Delivery& delivery, const FeedHeader& header, EntityKinds kinds,
                 SourceStatus& status) {
  const Receipt receipt{TimestampOf(header, delivery.received_at), delivery.received_at};
  if (status.expired || !IsNewer(status.timestamp, receipt)) status.timestamp = receipt.sent_at;
  status.feed = ValidText(delivery.feed);
  status.received_at = delivery.received_at;
  status.feed_version = ValidText(header.feed_version);
  status.expired = false;
  if (header.incrementality != Incrementality::kFullDataset) return;
  if (kinds.updates) status.updates_replaced_at = receipt.sent_at;
  if (kinds.detours) status.detours_replaced_at = receipt.sent_at;
}

}  // namespace

LiveSources::LiveSources(std::shared_ptr<const Schedule> schedule, DelayBounds bounds,
                         SourceLimits limits)
    : schedule_(std::move(schedule)), bounds_(bounds), limits_(limits) {}

absl::StatusOr<MessageOutcome> LiveSources::Push(const Delivery& delivery, FeedMessage message) {
  const Feed& feed = schedule_->feed();
  ASSIGN_OR_RETURN(const Admission admission, Admit(feed, Statuses(), delivery, message, limits_));
  if (admission != Admission::kApply) return OutcomeOf(admission, message);

  DropFinished(delivery.received_at);  // First, so that they do not count against the limits.
  const auto known = Find(delivery.source);
  Source fresh{{.name = delivery.source}, SourceState(limits_)};
  const bool goes_on =
      known != sources_.end() && (feed.parts.size() <= 1 || known->status.feed == delivery.feed);
  Source& source = goes_on ? *known : fresh;

  const FeedScope scope(*schedule_, *FindFeedPart(feed, delivery.feed), bounds_);
  std::vector<const SourceState*> others;
  for (const Source& other : sources_) {
    if (other.status.name != delivery.source) others.push_back(&other.state);
  }
  const FeedHeader header = message.header;
  const EntityKinds kinds = KindsOf(message, delivery.channel);
  MessageOutcome outcome = TakeMessage(scope, std::move(message), delivery,
                                       source.status.received_at, others, source.state);
  if (outcome.ignored) return outcome;
  NoteMessage(delivery, header, kinds, source.status);
  source.status.counts = outcome.counts;
  if (delivery.channel == Channel::kStalePoll) Silence(source);
  if (!goes_on) {
    if (known != sources_.end()) Remove(known);
    Enlist(std::move(fresh));
  } else if (std::next(known) != sources_.end()) {
    std::rotate(known, std::next(known), sources_.end());
    unsettled_.insert(tied_.begin(), tied_.end());
  }
  return outcome;
}

absl::Status LiveSources::Expire(std::string_view source) {
  const auto known = Find(source);
  if (known == sources_.end()) {
    return absl::NotFoundError(
        absl::StrCat("source ", Printable(Quote(source)), ": it has sent no message"));
  }
  Silence(*known);
  return absl::OkStatus();
}

void LiveSources::DropFinished(Time now) {
  for (Source& source : sources_) source.state.DropEndedBefore(now - kFinishedRunRetention);
}

TimetableChanges LiveSources::TakeChanges() {
  std::vector<const SourceState*> states;
  states.reserve(sources_.size());
  for (Source& source : sources_) {
    source.state.TakeChangedRuns(unsettled_);
    states.push_back(&source.state);
  }
  TimetableChanges changes;
  for (auto& [run, settled] : SettleRuns(states, std::exchange(unsettled_, {}))) {
    tied_.erase(run);
    if (settled.tied) tied_.insert(run);
    const auto before = taken_.try_emplace(run).first;
    if (before->second != settled.state) AddChange(run, settled.state, changes);
    before->second = std::move(settled.state);
    if (before->second == RunState()) taken_.erase(before);
  }
  return changes;
}

Time LiveSources::PredictedAt(const Run& run) const {
  const auto found = taken_.find(run);
  return found == taken_.end() ? 0 : found->second.prediction->as_of;
}

std::map<AddedRunName, std::shared_ptr<const AddedRun>> LiveSources::AddedRunsOf(
    const std::string& trip_id) const {
  std::map<AddedRunName, std::shared_ptr<const AddedRun>> runs;
  for (const Source& source : sources_) {
    for (const AddedRunName& name : source.state.AddedRunsOf(trip_id)) {
      if (const auto& run = source.state.Find(name)->matched.added) runs[name] = run;
    }
  }
  return runs;
}

std::vector<SourceStatus> LiveSources::Statuses() const {
  std::vector<SourceStatus> statuses;
  statuses.reserve(sources_.size());
  for (const Source& source : sources_) statuses.push_back(StatusOf(source));
  std::ranges::sort(statuses, {}, &SourceStatus::name);
  return statuses;
}

std::vector<SavedSource> LiveSources::Save() const {
  std::vector<SavedSource> saved;
  saved.reserve(sources_.size());
  for (const Source& source : sources_) {
    saved.push_back({StatusOf(source), source.state.Save(), source.state.deletions()});
  }
  return saved;
}

void LiveSources::Restore(std::vector<SavedSource> saved) {
  while (!sources_.empty()) Remove(sources_.begin());
  for (SavedSource& source : saved) {
    SourceState state(limits_);
    const absl::StatusOr<FeedPart> part = FindFeedPart(schedule_->feed(), source.status.feed);
    if (part.ok()) {
      state.Restore({*schedule_, *part, bounds_}, std::move(source.statements),
                    std::move(source.deletions));
    }
    sources_.push_back({std::move(source.status), std::move(state)});
  }
}

std::vector<LiveSources::Source>::iterator LiveSources::Find(std::string_view name) {
  return std::ranges::find_if(sources_,
                              [&](const Source& source) { return source.status.name == name; });
}

// Where there are too many, a new source takes the place of the unused one that is silent longest.
void LiveSources::Enlist(Source source) {
  if (std::ssize(sources_) >= limits_.sources) {
    Remove(std::ranges::find_if(sources_,
                                [this](const Source& other) { return !IsInUse(StatusOf(other)); }));
  }
  sources_.push_back(std::move(source));
}

void LiveSources::Remove(std::vector<Source>::iterator source) {
  source->state.Clear();
  source->state.TakeChangedRuns(unsettled_);
  sources_.erase(source);
}

void LiveSources::Silence(Source& source) const {
  source.status.expired = true;
  source.status.updates_replaced_at = source.status.detours_replaced_at = 0;
  source.state.Expire(*schedule_);
}

SourceStatus LiveSources::StatusOf(const Source& source) const {
  SourceStatus status = source.status;
  const std::string version =
      ValidText(FindFeedPart(schedule_->feed(), status.feed).value_or(FeedPart{}).version);
  status.version_mismatch =
      !version.empty() && !status.feed_version.empty() && version != status.feed_version;
  status.updates_held = source.state.size();
  return status;
}

}  // namespace hubline
