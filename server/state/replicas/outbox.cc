#include "server/state/replicas/outbox.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

constexpr std::chrono::milliseconds kPauseBeforeResending(100);

// An entry takes no further record once it is this long.
constexpr size_t kFullEntryBytes = size_t{1} << 20;

// An appender's timeout grows by one `patience` for each this many bytes of its record.
constexpr size_t kBytesPerPatience = size_t{8} << 20;

absl::Status InDoubt(const absl::Status& error) {
  if (absl::IsResourceExhausted(error)) return error;
  return absl::UnavailableError(
      absl::StrCat(error.message(), "; it may yet take effect, and sending it again is safe"));
}

}  // namespace

Outbox::Outbox(Stream& stream, uint64_t writer, SteadyClock::duration patience,
               std::function<void(uint64_t position)> on_stored)
    : stream_(stream),
      writer_(writer),
      patience_(patience),
      on_stored_(std::move(on_stored)),
      thread_([this] { Run(); }) {}

absl::Status Outbox::Append(std::string_view record, absl::FunctionRef<void()> apply) {
  const auto self = std::make_shared<Appender>(Appender{std::string(record), apply});
  const auto spans = static_cast<int64_t>(1 + record.size() / kBytesPerPatience);
  std::unique_lock lock(mutex_);
  if (closed_) return absl::UnavailableError("the server is shutting down");
  queue_.push_back(self);
  queued_.notify_one();
  if (!finished_.wait_for(lock, spans * patience_, [&] { return self->done || self->held; })) {
    return GiveUp(self);
  }
  finished_.wait(lock, [&] { return self->done; });
  return self->status;
}

void Outbox::Send(stored::Entry entry) {
  const std::scoped_lock lock(mutex_);
  const stored::Entry::ContentCase kind = entry.content_case();
  others_[kind] = std::move(entry);
  queued_.notify_one();
}

void Outbox::Deliver(uint64_t number, size_t count, absl::FunctionRef<void(size_t)> replay) {
  std::unique_lock lock(mutex_);
  const Group group = TakeGroup(number);
  for (const std::shared_ptr<Appender>& appender : group) appender->held = !appender->done;
  lock.unlock();
  for (size_t i = 0; i < count; ++i) {
    if (i < group.size() && group[i]->held) {
      group[i]->apply();
    } else {
      replay(i);
    }
  }
  lock.lock();
  Finish(group, absl::OkStatus());
}

void Outbox::Fail(uint64_t number, const absl::Status& error) {
  const std::scoped_lock lock(mutex_);
  Finish(TakeGroup(number), InDoubt(error));
}

void Outbox::Close() {
  {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    queued_.notify_one();
  }
  if (thread_.joinable()) thread_.join();
}

void Outbox::Run() {
  for (uint64_t number = 1;; ++number) {
    std::unique_lock lock(mutex_);
    queued_.wait(lock, [this] { return closed_ || !others_.empty() || !queue_.empty(); });
    if (closed_ && others_.empty()) return;
    const stored::Entry entry = TakeNext(number);
    lock.unlock();
    if (const absl::Status sent = Publish(number, entry); !sent.ok()) Fail(number, sent);
  }
}

stored::Entry Outbox::TakeNext(uint64_t number) {
  if (!others_.empty()) return std::move(others_.extract(others_.begin()).mapped());
  stored::Entry entry;
  for (size_t bytes = 0; !queue_.empty() && bytes < kFullEntryBytes; queue_.pop_front()) {
    Appender& appender = *queue_.front();
    bytes += appender.record.size();
    entry.mutable_updates()->add_records(std::move(appender.record));
    appender.number = number;
    sent_[number].push_back(queue_.front());
  }
  return entry;
}

absl::Status Outbox::Publish(uint64_t number, const stored::Entry& entry) {
  uint64_t last = 0;
  for (const std::string& part : CutIntoParts(writer_, number, entry, stream_.longest_message())) {
    ASSIGN_OR_RETURN(last, PublishPart(number, part));
  }
  on_stored_(last);
  return absl::OkStatus();
}

// Stops retrying once an appender has timed out: a late write could undo its later updates.
absl::StatusOr<uint64_t> Outbox::PublishPart(uint64_t number, const std::string& part) {
  const SteadyClock::time_point deadline = SteadyClock::now() + patience_;
  for (bool in_doubt = false;; in_doubt = true) {
    std::unique_lock lock(mutex_);
    if (abandoned_ == number) return CauseOfDelay();
    lock.unlock();
    absl::StatusOr<uint64_t> position = stream_.Publish(part);
    lock.lock();
    last_error_ = position.status();
    if (position.ok()) return position;
    if (absl::IsResourceExhausted(last_error_) && !in_doubt) return position;
    if (queued_.wait_for(lock, kPauseBeforeResending, [this] { return closed_; }) ||
        SteadyClock::now() >= deadline) {
      return CauseOfDelay();
    }
  }
}

absl::Status Outbox::CauseOfDelay() const {
  return absl::UnavailableError(last_error_.ok() ? "the stream took too long"
                                                 : last_error_.message());
}

absl::Status Outbox::GiveUp(const std::shared_ptr<Appender>& appender) {
  appender->done = true;
  if (appender->number == 0) {
    std::erase(queue_, appender);
    return CauseOfDelay();
  }
  abandoned_ = std::max(abandoned_, appender->number);
  const auto has_left = [](const std::shared_ptr<Appender>& other) { return other->done; };
  if (std::ranges::all_of(sent_[appender->number], has_left)) sent_.erase(appender->number);
  return InDoubt(CauseOfDelay());
}

Outbox::Group Outbox::TakeGroup(uint64_t number) {
  auto group = sent_.extract(number);
  return group.empty() ? Group() : std::move(group.mapped());
}

void Outbox::Finish(const Group& group, const absl::Status& status) {
  for (const std::shared_ptr<Appender>& appender : group) {
    appender->status = status;
    appender->done = true;
  }
  finished_.notify_all();
}

}  // namespace hubline
