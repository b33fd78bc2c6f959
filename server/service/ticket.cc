#include "server/service/ticket.h"

#include <ctime>
#include <utility>

#include "core/base/status_macros.h"

namespace hubline {
namespace {

// Asking the transport about the caller costs more than a question to the labels does.
constexpr std::chrono::milliseconds kPauseBetweenLooks(1);
constexpr std::chrono::milliseconds kLightCallAllowance(10);

constexpr size_t kBackgroundLine = 0;

// The kinds of call that are often long leave the rest of the places to the others.
constexpr double kPlacesForOftenLong = 0.75;

// A thread's stack, and a usual request and reply.
constexpr int64_t kBytesOfAnyCall = 64 << 10;

// Only calls up to this size may use the last of the memory. Large questions must also leave room
// for large updates.
constexpr int64_t kMostBytesOfSmallCall = 256 << 10;
constexpr double kMemoryForLargeQuestions = 0.7;
constexpr double kMemoryForLargeUpdates = 0.9;

// CPU time, since by wall time every call of a busy server would seem long.
std::chrono::nanoseconds ThreadCpuTime() {
  timespec used = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
}

}  // namespace

Ticket::Ticket(Capacity& capacity, const CallTerms& terms, CallerCheck caller,
               absl::FunctionRef<size_t()> connection)
    : capacity_(capacity),
      terms_(terms),
      caller_(caller),
      connection_(connection),
      place_(terms.places),
      long_place_(capacity.long_calls),
      version_(capacity.kept_versions),
      memory_(capacity.memory) {}

absl::Status Ticket::Enter() {
  Share share{.of_quota = terms_.is_often_long ? kPlacesForOftenLong : 1};
  // The limit for each connection applies only once half of the places are taken.
  if (!terms_.is_stream && 2 * terms_.places.used() > terms_.places.most()) share.holder = Holder();
  RETURN_IF_ERROR(place_.Resize(1, share));
  return Hold(0);
}

void Ticket::Leave() {
  Rest();
  place_.Release();
  long_place_.Release();
  version_.Release();
}

absl::Status Ticket::KeepVersion() { return version_.Resize(1, {.holder = Holder()}); }

Interrupt Ticket::Pace(int64_t scan_bytes) {
  scan_bytes_ = scan_bytes;
  return [this] { return IsOver(); };
}

Interrupt Ticket::PaceInBackground() {
  in_background_ = true;
  next_look_ = Clock::time_point::min();
  return [this] { return IsOver(); };
}

void Ticket::Rest() {
  if (!turn_end_) return;
  capacity_.turns.GiveBack();
  turn_end_.reset();
  next_look_ = Clock::time_point::min();
}

void Ticket::EndWork() {
  Rest();
  long_place_.Release();
  cause_ = absl::OkStatus();
  next_look_.reset();
  first_cpu_time_.reset();
}

size_t Ticket::Holder() {
  if (!holder_) holder_ = connection_();
  return *holder_;
}

absl::Status Ticket::HoldPart(int64_t& part, int64_t bytes) {
  const int64_t before = std::exchange(part, bytes);
  const int64_t total =
      kBytesOfAnyCall + request_bytes_ + work_bytes_ + long_place_.amount() * scan_bytes_;
  Share share;
  if (total > kMostBytesOfSmallCall) {
    share = {terms_.is_question ? kMemoryForLargeQuestions : kMemoryForLargeUpdates, Holder()};
  }
  absl::Status held = memory_.Resize(total, share);
  if (!held.ok()) part = before;
  return held;
}

bool Ticket::IsOver() {
  if (!cause_.ok()) return true;
  const Clock::time_point now = Clock::now();
  if (!next_look_) next_look_ = now + kPauseBetweenLooks;
  if (now < *next_look_) return false;

  cause_ = caller_();
  if (turn_end_ && now >= *turn_end_) Rest();
  if (cause_.ok() && !turn_end_ && (in_background_ || HasUsedAllowance())) {
    if (!in_background_) cause_ = BecomeLong();
    if (cause_.ok()) {
      cause_ = capacity_.turns.Take(in_background_ ? kBackgroundLine : Holder(), caller_);
    }
    if (cause_.ok()) turn_end_ = Clock::now() + kTurnLength;
  }
  next_look_ = now + kPauseBetweenLooks;
  return !cause_.ok();
}

bool Ticket::HasUsedAllowance() {
  const std::chrono::nanoseconds used = ThreadCpuTime();
  if (!first_cpu_time_) first_cpu_time_ = used;
  return used - *first_cpu_time_ >= kLightCallAllowance;
}

absl::Status Ticket::BecomeLong() {
  if (long_place_.amount() > 0) return absl::OkStatus();
  RETURN_IF_ERROR(long_place_.Resize(1, {.holder = Holder()}));
  if (!terms_.is_stream) place_.Release();
  return Hold(work_bytes_);
}

}  // namespace hubline
