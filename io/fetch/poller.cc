#include "io/fetch/poller.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <random>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"

namespace hubline {
namespace {

// Portals and gateways send their error pages with status 200. The content type is no guide: some
// real feeds come as text/html.
bool IsHtml(absl::string_view body) {
  body = absl::StripLeadingAsciiWhitespace(absl::StripPrefix(body, "\xEF\xBB\xBF"));
  return absl::StartsWithIgnoreCase(body, "<!doctype html") ||
         absl::StartsWithIgnoreCase(body, "<html");
}

}  // namespace

absl::Duration Backoff(const PollOptions& options, uint64_t consecutive_failures, double jitter) {
  const int doublings = std::clamp<uint64_t>(consecutive_failures, 1, 40) - 1;
  const absl::Duration longest = std::max(options.max_backoff, options.interval);
  return std::min(options.interval * std::ldexp(1.0, doublings), longest) * (1 - jitter / 4);
}

Poller::Poller(std::string location, PollOptions options, PollCallbacks callbacks)
    : options_(std::move(options)),
      callbacks_(std::move(callbacks)),
      fetcher_(std::move(location), options_.fetch),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void Poller::PollNow() {
  const std::lock_guard lock(mutex_);
  poll_now_ = true;
  wake_.notify_one();
}

PollStatus Poller::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void Poller::Run(const std::stop_token& stop) {
  for (absl::Duration wait = options_.first_wait; Wait(wait, stop);) {
    const auto start = std::chrono::steady_clock::now();
    Poll(stop);
    const PollStatus polled = status();
    wait = polled.consecutive_failures > 0
               ? polled.backoff
               : options_.interval - absl::FromChrono(std::chrono::steady_clock::now() - start);
  }
}

// False if it is time to stop.
bool Poller::Wait(absl::Duration wait, const std::stop_token& stop) {
  // An infinite wait would overflow the clock.
  constexpr absl::Duration kCentury = absl::Hours(24 * 36525);
  std::unique_lock lock(mutex_);
  wake_.wait_for(lock, stop, absl::ToChronoNanoseconds(std::min(wait, kCentury)),
                 [this] { return poll_now_; });
  poll_now_ = false;
  return !stop.stop_requested();
}

void Poller::Poll(const std::stop_token& stop) {
  {
    const std::lock_guard lock(mutex_);
    status_.last_attempt = absl::Now();
  }
  absl::StatusOr<std::optional<std::string>> body = fetcher_.Fetch(stop);
  if (stop.stop_requested()) return;
  if (!body.ok()) {
    Fail(body.status());
  } else if (!body->has_value()) {
    CountSuccess(&PollStatus::unchanged);
    callbacks_.on_unchanged();
  } else if (const absl::Status refusal = Deliver(**std::move(body)); !refusal.ok()) {
    fetcher_.ForgetLast();  // Or the next poll would find it unchanged, and count as a success.
    Fail(refusal);
  } else {
    CountSuccess(&PollStatus::accepted);
  }
}

absl::Status Poller::Deliver(std::string body) {
  if (body.empty()) return absl::DataLossError("the document is empty");
  if (IsHtml(body)) return absl::DataLossError("the document is an HTML page, not a feed");
  return callbacks_.on_body(std::move(body));
}

void Poller::CountSuccess(uint64_t PollStatus::* count) {
  const std::lock_guard lock(mutex_);
  ++(status_.*count);
  status_.last_success = absl::Now();
  status_.last_error = absl::OkStatus();
  status_.backoff = absl::ZeroDuration();
  status_.consecutive_failures = 0;
}

void Poller::Fail(const absl::Status& error) {
  std::random_device random;
  const double jitter = std::uniform_real_distribution<double>()(random);
  {
    const std::lock_guard lock(mutex_);
    ++status_.failures;
    ++status_.consecutive_failures;
    status_.last_error = error;
    status_.backoff = Backoff(options_, status_.consecutive_failures, jitter);
  }
  callbacks_.on_failure(error);
}

}  // namespace hubline
