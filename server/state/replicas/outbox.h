// Sends one replica's entries to the stream, one at a time, and keeps appenders waiting until the
// reader has applied theirs. Records that come while an entry is being sent share the next.
// Thread-safe.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/state/replicas/ledger.h"
#include "server/state/replicas/stream.h"

namespace hubline {

using SteadyClock = std::chrono::steady_clock;

class Outbox {
 public:
  // `stream` must outlive this. A part that fails is retried for up to `patience`. `on_stored` gets
  // the position of each entry that was stored whole.
  Outbox(Stream& stream, uint64_t writer, SteadyClock::duration patience,
         std::function<void(uint64_t position)> on_stored);
  ~Outbox() { Close(); }

  // As DelayLog::Append. The error says whether the record may be applied all the same.
  absl::Status Append(std::string_view record, absl::FunctionRef<void()> apply);

  // Queues an entry, and reports no result. It replaces a queued entry of the same kind.
  void Send(stored::Entry entry);

  // For the reader, about this writer's entry of updates with that number. Deliver applies its
  // `count` records in order: each by its appender, or by `replay` if that has given up.
  void Deliver(uint64_t number, size_t count, absl::FunctionRef<void(size_t index)> replay);
  void Fail(uint64_t number, const absl::Status& error);

  // Tries once more with what Send was given, and stops. From one thread.
  void Close();

 private:
  struct Appender {
    std::string record;
    absl::FunctionRef<void()> apply;
    uint64_t number = 0;  // Of its entry, once it has one.
    bool held = false;    // Being applied, so it may no longer time out.
    bool done = false;
    absl::Status status;
  };
  using Group = std::vector<std::shared_ptr<Appender>>;

  void Run();
  absl::Status Publish(uint64_t number, const stored::Entry& entry);
  absl::StatusOr<uint64_t> PublishPart(uint64_t number, const std::string& part);

  // These need the mutex.
  stored::Entry TakeNext(uint64_t number);
  absl::Status CauseOfDelay() const;
  absl::Status GiveUp(const std::shared_ptr<Appender>& appender);
  Group TakeGroup(uint64_t number);
  void Finish(const Group& group, const absl::Status& status);

  Stream& stream_;
  const uint64_t writer_;
  const SteadyClock::duration patience_;
  const std::function<void(uint64_t)> on_stored_;

  std::mutex mutex_;  // Never held over the stream.
  std::condition_variable queued_;
  std::condition_variable finished_;
  std::deque<std::shared_ptr<Appender>> queue_;
  std::map<stored::Entry::ContentCase, stored::Entry> others_;
  std::map<uint64_t, Group> sent_;  // By the number of their entry.
  absl::Status last_error_;         // Of the last try to publish.
  uint64_t abandoned_ = 0;          // The last entry that an appender has given up on.
  bool closed_ = false;

  std::thread thread_;
};

}  // namespace hubline
