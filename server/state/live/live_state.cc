#include "server/state/live/live_state.h"

#include <algorithm>
#include <exception>
#include <new>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

// Running out of memory in mid-update leaves a state that no replay would give. The log has all
// that was acknowledged, so the safe way on is a restart.
template <typename Work>
auto OrTerminate(const Work& work) {
  try {
    return work();
  } catch (...) {
    std::terminate();
  }
}

bool IsDue(const SourceExpiry& expiry, const Dispatcher& dispatcher) {
  if (expiry.alerts) {
    return std::ranges::any_of(dispatcher.notices()->shelves, [&](const auto& entry) {
      const ShelfStatus& shelf = entry.first;
      return shelf.source == expiry.source && shelf.kind == NoticeKind::kAlerts &&
             shelf.received_at == expiry.received_at && !shelf.lapsed;
    });
  }
  return std::ranges::any_of(dispatcher.Sources(), [&](const SourceStatus& source) {
    return source.name == expiry.source && source.received_at == expiry.received_at &&
           !source.expired;
  });
}

}  // namespace

StateMachine LiveState::Machine() {
  const auto replay = [this](std::string_view bytes) { Replay(bytes); };
  const auto checkpoint = [this] { return OrTerminate([&] { return MakeCheckpoint(); }); };
  return {replay, checkpoint};
}

absl::StatusOr<ScheduleSwap> LiveState::Restore(std::shared_ptr<const Schedule> schedule,
                                                uint64_t advance,
                                                std::span<const std::string_view> records) {
  ASSIGN_OR_RETURN(Checkpoint state, TakeCheckpointOff(records));
  state.sequence += advance;
  ASSIGN_OR_RETURN(const ScheduleSwap counts, StartFrom(std::move(schedule), std::move(state)));
  dropped_reports_ = counts.reports_dropped;
  {
    const std::scoped_lock lock(mutex_);
    last_outcomes_.clear();
  }
  for (const std::string_view record : records) Replay(record);
  dispatcher_.BackdateUpdates();
  return counts;
}

absl::Status LiveState::fault() const {
  const std::scoped_lock lock(mutex_);
  return fault_;
}

std::shared_ptr<const MessageOutcome> LiveState::LastOutcome(std::string_view source) const {
  const std::scoped_lock lock(mutex_);
  const auto found = last_outcomes_.find(source);
  return found == last_outcomes_.end() ? nullptr : found->second;
}

ApplyResult LiveState::Apply(absl::StatusOr<LogRecord> record) {
  RETURN_IF_ERROR(fault());
  ++records_seen_;
  if (!record.ok()) return SetFault(record.status());
  const auto take = [&](auto& content) { return Take(*record, content); };
  return OrTerminate([&] { return std::visit(take, record->content); });
}

// An error is ignored: the record was refused when first applied too, and no caller waits now.
void LiveState::Replay(std::string_view bytes) {
  Apply(OrTerminate([&] { return DecodeRecord(bytes); })).IgnoreError();
}

std::vector<std::string> LiveState::MakeCheckpoint() const {
  Checkpoint state = dispatcher_.Save();
  std::vector<std::string> encoded;
  const auto add = [&](LogRecord::Content content) {
    encoded.push_back(EncodeRecord({0, state.sequence, std::move(content)}));
  };
  add(SavedReports{std::move(state.reports)});
  for (SavedSource& source : state.sources) add(std::move(source));
  for (SavedShelf& shelf : state.shelves) add(std::move(shelf));
  add(CheckpointEnd{std::move(state.last_updates)});
  return encoded;
}

absl::StatusOr<Checkpoint> LiveState::TakeCheckpointOff(
    std::span<const std::string_view>& records) {
  for (; !records.empty(); records = records.subspan(1)) {
    absl::StatusOr<LogRecord> record = DecodeRecord(records.front());
    if (!record.ok()) return SetFault(record.status());
    if (auto* const reports = std::get_if<SavedReports>(&record->content)) {
      Take(*record, *reports).IgnoreError();
    } else if (auto* const source = std::get_if<SavedSource>(&record->content)) {
      Take(*record, *source).IgnoreError();
    } else if (auto* const shelf = std::get_if<SavedShelf>(&record->content)) {
      Take(*record, *shelf).IgnoreError();
    } else if (auto* const end = std::get_if<CheckpointEnd>(&record->content)) {
      unfinished_.sequence = record->sequence;
      unfinished_.last_updates = std::move(end->last_updates);
    } else {
      break;
    }
  }
  return std::exchange(unfinished_, Checkpoint());
}

// A server that has just started keeps its planner, and the labels that it has built so far.
absl::StatusOr<ScheduleSwap> LiveState::StartFrom(std::shared_ptr<const Schedule> schedule,
                                                  Checkpoint state) {
  const VersionId bare{.fingerprint = schedule->fingerprint()};
  if (VersionOf(*dispatcher_.planner()->latest_timetable()) == bare &&
      dispatcher_.Sources().empty()) {
    return OrTerminate([&] { return dispatcher_.Restore(std::move(state)); });
  }
  try {
    return dispatcher_.Reset(std::move(schedule), std::move(state));
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("there is not enough memory for a second planner");
  }
}

ApplyResult LiveState::Take(const LogRecord& record, ReportBatch& batch) {
  dispatcher_.RaiseSequence(record.sequence);
  Dispatcher::Reported reported =
      dispatcher_.ReportDelays(batch.reports, record.time, std::move(batch.matches));
  dropped_reports_ += std::ranges::count_if(reported.receipt.verdicts, absl::IsNotFound);
  return Applied{.version = {reported.planner->schedule().fingerprint(), reported.receipt.sequence},
                 .verdicts = std::move(reported.receipt.verdicts)};
}

ApplyResult LiveState::Take(const LogRecord& record, SourceMessage& message) {
  dispatcher_.RaiseSequence(record.sequence);
  RETURN_IF_ERROR(message.message.status());
  ASSIGN_OR_RETURN(
      Dispatcher::Pushed pushed,
      dispatcher_.PushRealtime({message.source, message.feed, record.time, message.channel},
                               *std::move(message.message)));
  const auto outcome = std::make_shared<const MessageOutcome>(std::move(pushed.outcome));
  if (!outcome->ignored && !outcome->passed_over) Remember(message.source, outcome);
  return Applied{.version = {pushed.planner->schedule().fingerprint(), pushed.sequence},
                 .outcome = outcome};
}

ApplyResult LiveState::Take(const LogRecord& record, SourceExpiry& expiry) {
  dispatcher_.RaiseSequence(record.sequence);
  if (!IsDue(expiry, dispatcher_)) {
    return absl::AbortedError("the source has spoken since, or has expired already");
  }
  ASSIGN_OR_RETURN(const uint64_t sequence,
                   expiry.alerts ? dispatcher_.LapseAlerts(expiry.source, record.time)
                                 : dispatcher_.ExpireSource(expiry.source, record.time));
  return Applied{.version = {dispatcher_.planner()->schedule().fingerprint(), sequence}};
}

ApplyResult LiveState::Take(const LogRecord& /*record*/, SavedReports& saved) {
  for (DelayReport& report : saved.reports) unfinished_.reports.push_back(std::move(report));
  return Applied();
}

ApplyResult LiveState::Take(const LogRecord& /*record*/, SavedSource& saved) {
  unfinished_.sources.push_back(std::move(saved));
  return Applied();
}

ApplyResult LiveState::Take(const LogRecord& /*record*/, SavedShelf& saved) {
  unfinished_.shelves.push_back(std::move(saved));
  return Applied();
}

ApplyResult LiveState::Take(const LogRecord& record, CheckpointEnd& end) {
  unfinished_.sequence = record.sequence;
  unfinished_.last_updates = std::move(end.last_updates);
  const absl::StatusOr<ScheduleSwap> counts =
      dispatcher_.Restore(std::exchange(unfinished_, Checkpoint()));
  if (!counts.ok()) return SetFault(counts.status());
  dropped_reports_ += counts->reports_dropped;
  return Applied();
}

void LiveState::Remember(const std::string& source, std::shared_ptr<const MessageOutcome> outcome) {
  const std::vector<SourceStatus> known = dispatcher_.Sources();
  const std::scoped_lock lock(mutex_);
  last_outcomes_[source] = std::move(outcome);
  std::erase_if(last_outcomes_, [&](const auto& entry) {
    return std::ranges::find(known, entry.first, &SourceStatus::name) == known.end();
  });
}

absl::Status LiveState::SetFault(const absl::Status& cause) {
  const std::scoped_lock lock(mutex_);
  fault_ = absl::Status(cause.code(), absl::StrCat("cannot apply record ", records_seen_,
                                                   " of the delay log: ", cause.message()));
  return fault_;
}

}  // namespace hubline
