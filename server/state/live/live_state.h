// The state machine of the delay log: it applies records to the dispatcher, and makes checkpoints.
// It reads no clock, so the same records on the same schedule always lead to the same state.
//
// Invariant: once a record cannot be read, none is applied. The state then lacks an update, so it
// must not be served.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "core/dispatch/dispatcher.h"
#include "server/state/live/log_record.h"
#include "server/state/log/delay_log.h"

namespace hubline {

// Names a version of the timetable without keeping it in memory.
struct VersionId {
  uint64_t fingerprint = 0;
  uint64_t sequence = 0;

  friend bool operator==(const VersionId&, const VersionId&) = default;
};

inline VersionId VersionOf(const Timetable& timetable) {
  return {timetable.schedule().fingerprint(), timetable.sequence()};
}

// What came of an update.
struct Applied {
  VersionId version;                              // The first that includes it.
  std::vector<absl::Status> verdicts;             // Of reports: one for each.
  std::shared_ptr<const MessageOutcome> outcome;  // Of a realtime message.
};

// An error refuses the whole record.
using ApplyResult = absl::StatusOr<Applied>;

class LiveState {
 public:
  // `dispatcher` has had no update, and must outlive this.
  explicit LiveState(Dispatcher& dispatcher) : dispatcher_(dispatcher) {}

  // For one log, which this must outlive.
  StateMachine Machine();

  // Applies a record that this server appended. Call it from the callback of DelayLog::Append.
  ApplyResult Apply(absl::StatusOr<LogRecord> record);

  // For a shared log; never concurrent with the machine's calls. Replaces the whole state by what
  // `records` give on `schedule`: a checkpoint, if any, whose sequence number is raised by
  // `advance`, and then updates. Counts what was kept of the checkpoint. An error that does not set
  // fault() changes nothing.
  absl::StatusOr<ScheduleSwap> Restore(std::shared_ptr<const Schedule> schedule, uint64_t advance,
                                       std::span<const std::string_view> records);

  // From any thread. Names the first record that could not be read. Check it after a replay.
  absl::Status fault() const;

  // From any thread. The reports of the log whose run or call the schedule lacked.
  int64_t dropped_reports() const { return dropped_reports_; }

  // From any thread. Null if that source's last message is only part of a checkpoint.
  std::shared_ptr<const MessageOutcome> LastOutcome(std::string_view source) const;

 private:
  void Replay(std::string_view bytes);
  std::vector<std::string> MakeCheckpoint() const;
  absl::StatusOr<Checkpoint> TakeCheckpointOff(std::span<const std::string_view>& records);
  absl::StatusOr<ScheduleSwap> StartFrom(std::shared_ptr<const Schedule> schedule,
                                         Checkpoint state);

  ApplyResult Take(const LogRecord& record, ReportBatch& batch);
  ApplyResult Take(const LogRecord& record, SourceMessage& message);
  ApplyResult Take(const LogRecord& record, SourceExpiry& expiry);
  ApplyResult Take(const LogRecord& record, SavedReports& saved);
  ApplyResult Take(const LogRecord& record, SavedSource& saved);
  ApplyResult Take(const LogRecord& record, SavedShelf& saved);
  ApplyResult Take(const LogRecord& record, CheckpointEnd& end);

  void Remember(const std::string& source, std::shared_ptr<const MessageOutcome> outcome);
  absl::Status SetFault(const absl::Status& cause);

  Dispatcher& dispatcher_;

  // For the thread that applies.
  uint64_t records_seen_ = 0;
  Checkpoint unfinished_;

  std::atomic<int64_t> dropped_reports_ = 0;

  mutable std::mutex mutex_;
  absl::Status fault_;
  std::map<std::string, std::shared_ptr<const MessageOutcome>, std::less<>> last_outcomes_;
};

}  // namespace hubline
