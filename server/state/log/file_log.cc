// Group commit. Appenders queue up, and one of them at a time is the leader: it commits the whole
// queue with one sync, applies it, and compacts if that is due. Meanwhile the next queue forms.
#include "server/state/log/file_log.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/state/log/log_file.h"

namespace hubline {
namespace {

class FileLog final : public DelayLog {
 public:
  FileLog(const std::filesystem::path& folder, StateMachine machine, FileLogOptions options)
      : machine_(std::move(machine)),
        options_(std::move(options)),
        file_(*options_.file_system, folder) {}

  absl::Status Open() {
    const auto replay = [this](std::string_view record) {
      Timed([&] { machine_.replay(record); });
      ++status_.replayed;
    };
    absl::Status opened = file_.Open(replay, options_.warn);
    status_.bytes = file_.bytes();
    return opened;
  }

  absl::Status Append(std::string_view record, absl::FunctionRef<void()> apply) override {
    std::unique_lock lock(mutex_);
    if (absl::Status length = CheckRecordLength(record); !length.ok()) {
      ++status_.refused;
      return length;
    }
    Appender self{record, apply};
    queue_.push_back(&self);
    changed_.wait(lock, [&] { return self.done || !writing_; });
    if (!self.done) {
      writing_ = true;
      const std::vector<Appender*> group = std::exchange(queue_, {});
      lock.unlock();
      WriteGroup(group);
      lock.lock();
      writing_ = false;
      changed_.notify_all();
    }
    return self.status;
  }

  DelayLogStatus status() const override {
    const std::lock_guard lock(mutex_);
    return status_;
  }

 private:
  // Lives on its thread's stack, and may be gone once it is done.
  struct Appender {
    std::string_view record;
    absl::FunctionRef<void()> apply;
    absl::Status status;
    bool done = false;
  };

  void Timed(absl::FunctionRef<void()> apply) {
    const auto start = std::chrono::steady_clock::now();
    apply();
    tail_time_ += std::chrono::steady_clock::now() - start;
  }

  void WriteGroup(std::span<Appender* const> group) {
    const absl::Status committed = Commit(group);
    if (committed.ok()) {
      for (const Appender* appender : group) Timed(appender->apply);
    }
    Acknowledge(group, committed);
    if (committed.ok() && IsCompactionDue()) Compact().IgnoreError();
  }

  absl::Status Commit(std::span<Appender* const> group) {
    if (file_.in_doubt()) RETURN_IF_ERROR(Compact());
    std::vector<std::string_view> records;
    records.reserve(group.size());
    for (const Appender* appender : group) records.push_back(appender->record);
    return file_.Append(records);
  }

  void Acknowledge(std::span<Appender* const> group, const absl::Status& committed) {
    const std::lock_guard lock(mutex_);
    if (committed.ok()) {
      status_.appended += group.size();
      ++status_.commits;
    } else {
      status_.refused += group.size();
    }
    status_.bytes = file_.bytes();
    for (Appender* appender : group) {
      appender->status = committed;
      appender->done = true;
    }
    changed_.notify_all();
  }

  bool IsCompactionDue() const {
    return tail_time_ > options_.most_tail_time ||
           file_.tail_bytes() - tail_at_last_try_ >
               std::max(options_.min_tail_bytes, options_.tail_factor * file_.checkpoint_bytes());
  }

  absl::Status Compact() {
    absl::Status replaced = file_.Replace(machine_.checkpoint());
    tail_at_last_try_ = file_.tail_bytes();
    tail_time_ = {};
    if (!replaced.ok()) {
      options_.warn(absl::StrCat("the delay log was not compacted: ", replaced.message()));
    }
    const std::lock_guard lock(mutex_);
    ++(replaced.ok() ? status_.compactions : status_.failed_compactions);
    status_.bytes = file_.bytes();
    return replaced;
  }

  const StateMachine machine_;
  const FileLogOptions options_;

  // Used only by the leader.
  LogFile file_;
  uint64_t tail_at_last_try_ = 0;  // So that a failed compaction is not repeated at every commit.
  std::chrono::nanoseconds tail_time_{};

  mutable std::mutex mutex_;  // Never held over the storage or the state machine.
  std::condition_variable changed_;
  std::vector<Appender*> queue_;
  bool writing_ = false;
  DelayLogStatus status_ = {.durable = true};
};

}  // namespace

absl::StatusOr<std::unique_ptr<DelayLog>> OpenFileLog(const std::filesystem::path& folder,
                                                      StateMachine machine,
                                                      FileLogOptions options) {
  auto log = std::make_unique<FileLog>(folder, std::move(machine), std::move(options));
  RETURN_IF_ERROR(log->Open());
  return log;
}

}  // namespace hubline
