#include <atomic>
#include <mutex>

#include "server/state/log/delay_log.h"

namespace hubline {
namespace {

class MemoryLog final : public DelayLog {
 public:
  absl::Status Append(std::string_view record, absl::FunctionRef<void()> apply) override {
    if (absl::Status length = CheckRecordLength(record); !length.ok()) {
      ++refused_;
      return length;
    }
    const std::lock_guard lock(mutex_);
    apply();
    ++appended_;
    return absl::OkStatus();
  }

  DelayLogStatus status() const override { return {.appended = appended_, .refused = refused_}; }

 private:
  std::mutex mutex_;  // Held while a record is applied.
  std::atomic<uint64_t> appended_ = 0;
  std::atomic<uint64_t> refused_ = 0;
};

}  // namespace

std::unique_ptr<DelayLog> MakeMemoryLog() { return std::make_unique<MemoryLog>(); }

}  // namespace hubline
