#include "server/state/live/updater.h"

#include <utility>

#include "core/base/status_macros.h"
#include "io/realtime/feed_message.h"
#include "server/monitoring/logging.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

// `later` has a verdict for each of `verdicts` that is OK so far.
void MergeVerdicts(std::vector<absl::Status> later, std::vector<absl::Status>& verdicts) {
  auto next = later.begin();
  for (absl::Status& verdict : verdicts) {
    if (verdict.ok()) verdict = std::move(*next++);
  }
}

void LogOutcome(const std::string& source, const MessageOutcome& outcome) {
  if (outcome.ignored) {
    spdlog::debug("source {}: ignored a message that newer ones have overtaken", source);
    return;
  }
  spdlog::debug("source {}: accepted {} trip updates, of which {} were repaired, and refused {}",
                source, outcome.counts.matched, outcome.counts.repaired, outcome.counts.refused);
  for (const UpdateProblem& problem : outcome.problems) {
    spdlog::debug("source {}: {} trip \"{}\" as {}: {}", source,
                  IsRefusal(problem.reason) ? "refused" : "repaired", problem.trip_id,
                  NameOf(problem.reason), problem.detail);
  }
}

}  // namespace

absl::Status Updater::Open(Dispatcher& dispatcher, const LogOpener& open_log) {
  dispatcher_ = &dispatcher;
  ASSIGN_OR_RETURN(log_, open_log(state_.emplace(dispatcher).Machine()));
  RETURN_IF_ERROR(state_->fault());
  dispatcher.BackdateUpdates();
  if (const int64_t dropped = state_->dropped_reports(); dropped > 0) {
    spdlog::warn("dropped {} reports of the delay log, whose runs or stops the schedule lacks",
                 dropped);
  }

  const DelayLogStatus counts = log_->status();
  if (counts.durable) {
    spdlog::info("replayed {} records of the delay log; the timetable is at version {}",
                 counts.replayed, CurrentVersion().sequence);
  } else {
    spdlog::info("there is no --state_dir, so a restart forgets all updates");
  }
  return absl::OkStatus();
}

ApplyResult Updater::ReportDelays(std::vector<absl::StatusOr<DelayReport>> reports) {
  const Time now = clock_.UnixNow();
  std::vector<absl::Status> verdicts;
  std::vector<DelayReport> readable;
  for (absl::StatusOr<DelayReport>& report : reports) {
    verdicts.push_back(report.status());
    if (report.ok()) readable.push_back(*std::move(report));
  }

  const std::shared_ptr<const Planner> planner = dispatcher_->planner();
  ReportBatch batch{.matches = {.fingerprint = planner->schedule().fingerprint()}};
  std::vector<absl::Status> fits;
  for (const absl::StatusOr<Delay>& delay : planner->MatchDelays(readable, now)) {
    fits.push_back(delay.status());
    if (!delay.ok()) continue;
    batch.reports.push_back(ReportOf(planner->schedule(), *delay));
    batch.matches.delays.push_back(delay);
  }
  MergeVerdicts(std::move(fits), verdicts);

  VersionId version = CurrentVersion();
  if (!batch.reports.empty()) {
    ASSIGN_OR_RETURN(Applied applied, Append(now, std::move(batch)));
    MergeVerdicts(std::move(applied.verdicts), verdicts);
    version = applied.version;
  }
  for (const absl::Status& verdict : verdicts) metrics_.CountDelayReport(verdict.code());
  return Applied{.version = version, .verdicts = std::move(verdicts)};
}

ApplyResult Updater::PushRealtime(const std::string& source, const std::string& feed,
                                  std::string_view bytes, const MemoryCheck& may_hold,
                                  const ChannelOf& channel_of) {
  const absl::Status held = may_hold(MemoryToApply(bytes));
  ApplyResult applied = held.ok() ? CheckAndPush(source, feed, bytes, channel_of) : held;
  if (applied.ok()) {
    metrics_.CountMessage(source, *applied->outcome);
    LogOutcome(source, *applied->outcome);
  } else {
    metrics_.CountRefusedMessage(source);
  }
  return applied;
}

ApplyResult Updater::TakeOwnMessage(const std::string& source, const std::string& feed,
                                    std::string_view bytes, const ChannelOf& channel_of) {
  Claim memory(memory_);
  return PushRealtime(
      source, feed, bytes, [&](int64_t size) { return memory.Resize(size); }, channel_of);
}

absl::Status Updater::Expire(const SourceStatus& source) {
  return Append(clock_.UnixNow(), SourceExpiry{source.name, source.received_at}).status();
}

absl::Status Updater::Expire(const ShelfStatus& alerts) {
  return Append(clock_.UnixNow(), SourceExpiry{alerts.source, alerts.received_at, true}).status();
}

absl::StatusOr<ScheduleSwap> Updater::ReplaceSchedule(std::shared_ptr<const Schedule> schedule) {
  return dispatcher_->ReplaceSchedule(std::move(schedule));
}

LogHealth Updater::log_health() const {
  const std::scoped_lock lock(mutex_);
  return {log_->status(), storage_error_, state_->dropped_reports()};
}

ApplyResult Updater::CheckAndPush(const std::string& source, const std::string& feed,
                                  std::string_view bytes, const ChannelOf& channel_of) {
  RETURN_IF_ERROR(CheckSourceName(source));
  ASSIGN_OR_RETURN(FeedMessage message, DecodeFeedMessage(bytes));
  const Time now = clock_.UnixNow();
  const Channel channel = channel_of ? channel_of(message.header, now) : Channel::kPush;
  ASSIGN_OR_RETURN(const Admission admission,
                   dispatcher_->PrepareRealtime({source, feed, now, channel}, message));
  if (admission != Admission::kApply) {
    return Applied{.version = CurrentVersion(),
                   .outcome = std::make_shared<MessageOutcome>(OutcomeOf(admission, message))};
  }
  return Append(now, SourceMessage{source, feed, std::move(message), channel});
}

ApplyResult Updater::Append(Time time, LogRecord::Content content) {
  LogRecord record{time, dispatcher_->planner()->latest_timetable()->sequence(),
                   std::move(content)};
  ApplyResult result;
  const absl::Status stored =
      log_->Append(EncodeRecord(record), [&] { result = state_->Apply(std::move(record)); });
  // A record that is too long says nothing about the storage.
  if (!absl::IsInvalidArgument(stored)) NoteStorage(stored);
  if (!stored.ok()) {
    return absl::Status(stored.code(), "the update was not stored: " + ReasonOf(stored));
  }
  return result;
}

void Updater::NoteStorage(const absl::Status& status) {
  {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(storage_error_, status) == status) return;
  }
  if (status.ok()) {
    spdlog::info("the delay log takes updates again");
  } else {
    spdlog::error("the delay log refuses updates: {}", ReasonOf(status));
  }
}

}  // namespace hubline
