// The log of a state machine, over opaque records. Whatever changes the state is appended first,
// and applied in the log's order. So a replay rebuilds the same state.
//
// Every implementation promises:
// 1. Each record is applied once, in order: first the last checkpoint and the records after it,
//    before opening returns, then each new record once it is durable.
// 2. Applying a record and making a checkpoint never overlap, but may happen on any thread.
// 3. A record whose Append succeeded is in every later replay, itself or through a checkpoint.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

namespace hubline {

// The same for every kind of log, so that what is accepted does not depend on where it is kept.
inline constexpr size_t kLongestLogRecord = size_t{256} << 20;

inline absl::Status CheckRecordLength(std::string_view record) {
  if (record.size() <= kLongestLogRecord) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("a record of ", record.size(),
                                                 " bytes is longer than the delay log's limit of ",
                                                 kLongestLogRecord));
}

// Neither function may throw or call Append, nor wait for a lock that an appender holds.
struct StateMachine {
  // Applies a record that no appender in this process waits for.
  std::function<void(std::string_view record)> replay;

  // Records that take an empty state to the present one. They replace all that was applied so far.
  std::function<std::vector<std::string>()> checkpoint;
};

// Counts are since the log was opened.
struct DelayLogStatus {
  uint64_t bytes = 0;  // Kept now.
  uint64_t replayed = 0;
  uint64_t appended = 0;
  uint64_t refused = 0;
  uint64_t commits = 0;  // Groups of appended records that were made durable together.
  uint64_t compactions = 0;
  uint64_t failed_compactions = 0;
  bool durable = false;  // Whether records outlast the process.
};

// Thread-safe. No call may be under way when it is destroyed.
class DelayLog {
 public:
  virtual ~DelayLog() = default;

  // Blocks until the record is durable and `apply` has run in its turn. That must have the effect
  // of a replay of the record, under the same rules. After an error the record was not applied, and
  // a later call may work: RESOURCE_EXHAUSTED means no room, INVALID_ARGUMENT a record that is too
  // long, and UNAVAILABLE any other fault of the storage. Only a shared log may replay it later all
  // the same, and its error then says so.
  virtual absl::Status Append(std::string_view record, absl::FunctionRef<void()> apply) = 0;

  // Never waits for the storage.
  virtual DelayLogStatus status() const = 0;
};

// Puts records in order and keeps none, for a server without a state folder.
std::unique_ptr<DelayLog> MakeMemoryLog();

}  // namespace hubline
