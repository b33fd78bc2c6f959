// The records of the delay log as plain values, and their bytes. proto/hubline/records/v1 gives the
// encoding.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "core/dispatch/dispatcher.h"

namespace hubline {

// Raise this for a record that an older program would apply wrongly.
inline constexpr uint32_t kRecordVersion = 2;

struct ReportBatch {
  std::vector<DelayReport> reports;
  ReportMatches matches;  // Not stored.
};

struct SourceMessage {
  std::string source;
  std::string feed;

  // An error, possible only on replay, refuses this message but does not mark the log as damaged.
  absl::StatusOr<FeedMessage> message;

  Channel channel = Channel::kPush;
};

struct SourceExpiry {
  std::string source;
  Time received_at = 0;  // Of the message that has grown stale.
  bool alerts = false;   // It is for the source's alerts, and not its times.
};

// A checkpoint is any number of SavedReports, SavedSource and SavedShelf, and then its end.
struct SavedReports {
  std::vector<DelayReport> reports;
};

struct CheckpointEnd {
  std::map<Date, Time> last_updates;
};

struct LogRecord {
  using Content = std::variant<ReportBatch, SourceMessage, SourceExpiry, SavedReports, SavedSource,
                               SavedShelf, CheckpointEnd>;

  Time time = 0;
  uint64_t sequence = 0;  // The timetable's, when the record was made.
  Content content;
};

std::string EncodeRecord(const LogRecord& record);

// Fails with FailedPrecondition for a record of a newer version, and with DataLoss for any other
// that cannot be read.
absl::StatusOr<LogRecord> DecodeRecord(std::string_view bytes);

}  // namespace hubline
