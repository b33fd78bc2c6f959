// Takes each update along its way: decode, match, log, apply. Thread-safe, once Open has succeeded.
//
// What would be refused or ignored now is not appended. So it costs no write, and cannot come into
// force in a replay on another schedule or under other flags.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/dispatch/dispatcher.h"
#include "server/base/quota.h"
#include "server/base/server_clock.h"
#include "server/monitoring/metrics.h"
#include "server/state/live/live_state.h"
#include "server/state/log/delay_log.h"

namespace hubline {

// Returns once the log has replayed its records into the machine.
using LogOpener = std::function<absl::StatusOr<std::shared_ptr<DelayLog>>(StateMachine)>;

struct LogHealth {
  DelayLogStatus counts;
  absl::Status error;  // Why the last record could not be stored.
  int64_t dropped_reports = 0;
};

class Updater {
 public:
  // All must outlive this.
  Updater(const ServerClock& clock, Quota& memory, Metrics& metrics)
      : clock_(clock), memory_(memory), metrics_(metrics) {}

  // Call first, once. Replays the log into `dispatcher`, which must outlive every later call.
  absl::Status Open(Dispatcher& dispatcher, const LogOpener& open_log);

  const Dispatcher& dispatcher() const { return *dispatcher_; }

  // Valid from when the LogOpener is called, so that a shared log can restore it.
  LiveState& state() { return *state_; }

  // The next three fail as DelayLog::Append does, and then nothing has changed yet.

  // An error among `reports` stands for one that could not be read, and becomes its verdict.
  ApplyResult ReportDelays(std::vector<absl::StatusOr<DelayReport>> reports);

  // Also fails as `may_hold`, DecodeFeedMessage and PrepareRealtime do. A poller passes
  // `channel_of` to mark a document as stale or possibly cut short.
  using ChannelOf = std::function<Channel(const FeedHeader& header, Time now)>;
  ApplyResult PushRealtime(const std::string& source, const std::string& feed,
                           std::string_view bytes, const MemoryCheck& may_hold,
                           const ChannelOf& channel_of = nullptr);

  // The same for the server's own sources, which may use any memory that calls have left.
  ApplyResult TakeOwnMessage(const std::string& source, const std::string& feed,
                             std::string_view bytes, const ChannelOf& channel_of = nullptr);

  // Also fails, with Aborted, if the source no longer has this status.
  absl::Status Expire(const SourceStatus& source);
  absl::Status Expire(const ShelfStatus& alerts);

  // Bypasses the log, since a server reads its own feeds before it replays. Replicas swap through
  // their shared log instead; see ScheduleGate.
  absl::StatusOr<ScheduleSwap> ReplaceSchedule(std::shared_ptr<const Schedule> schedule);

  LogHealth log_health() const;

 private:
  VersionId CurrentVersion() const { return VersionOf(*dispatcher_->planner()->timetable()); }

  ApplyResult CheckAndPush(const std::string& source, const std::string& feed,
                           std::string_view bytes, const ChannelOf& channel_of);
  ApplyResult Append(Time time, LogRecord::Content content);
  void NoteStorage(const absl::Status& status);

  const ServerClock& clock_;
  Quota& memory_;
  Metrics& metrics_;
  Dispatcher* dispatcher_ = nullptr;
  std::optional<LiveState> state_;

  mutable std::mutex mutex_;
  absl::Status storage_error_;

  std::shared_ptr<DelayLog> log_;  // Last, so that it goes before its state machine.
};

}  // namespace hubline
