// Fetches one source again and again on a thread of its own, so that a slow source holds up no
// other. A poll starts only when the one before has been handled, so no backlog can form.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "io/fetch/fetcher.h"

namespace hubline {

struct PollOptions {
  absl::Duration interval = absl::Seconds(15);  // From the start of one poll to that of the next.
  absl::Duration max_backoff = absl::Minutes(1);
  absl::Duration first_wait = absl::ZeroDuration();
  FetchOptions fetch;
};

// Each poll ends in `on_body`, `on_unchanged` or `on_failure`, and a refused body in the last too.
// They run on the poller's thread, and may call its status() and PollNow().
struct PollCallbacks {
  // Never gets an empty body or an HTML page, which are failures. After an error, whose message
  // must be printable, the next poll brings the body even if it has not changed.
  std::function<absl::Status(std::string body)> on_body;
  std::function<void()> on_unchanged = [] {};
  std::function<void(const absl::Status& error)> on_failure = [](const absl::Status&) {};
};

// Times are the system clock's.
struct PollStatus {
  std::optional<absl::Time> last_attempt;  // When the latest poll began. It may be under way.
  std::optional<absl::Time> last_success;  // When a body was last accepted, or found unchanged.
  absl::Status last_error;                 // OK again after a success.
  absl::Duration backoff;                  // The wait after that error. Zero after a success.
  uint64_t consecutive_failures = 0;
  uint64_t accepted = 0;
  uint64_t unchanged = 0;
  uint64_t failures = 0;
};

// The wait after a failed poll: the interval, doubled for each earlier failure in the row, up to
// `max_backoff` or the interval if that is longer. `jitter`, from 0 to 1, takes up to a quarter
// off, so that servers that failed together do not come back together.
absl::Duration Backoff(const PollOptions& options, uint64_t consecutive_failures, double jitter);

// Thread-safe.
class Poller {
 public:
  // Starts polling, so a callback may run before this returns.
  Poller(std::string location, PollOptions options, PollCallbacks callbacks);

  // Abandons a fetch under way, which counts as nothing, and waits for a callback under way.
  ~Poller() = default;

  // Cuts the present wait short, or the next one if a poll is under way.
  void PollNow();

  // For `on_body`. See Fetcher::is_open_ended.
  bool is_open_ended() const { return fetcher_.is_open_ended(); }

  // Counts a poll before its `on_unchanged` or `on_failure`, and after its `on_body`.
  PollStatus status() const;

 private:
  void Run(const std::stop_token& stop);
  bool Wait(absl::Duration wait, const std::stop_token& stop);
  void Poll(const std::stop_token& stop);
  absl::Status Deliver(std::string body);
  void CountSuccess(uint64_t PollStatus::* count);
  void Fail(const absl::Status& error);

  const PollOptions options_;
  const PollCallbacks callbacks_;
  Fetcher fetcher_;

  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  bool poll_now_ = false;
  PollStatus status_;

  std::jthread thread_;  // Last, so that it stops before the rest goes.
};

}  // namespace hubline
