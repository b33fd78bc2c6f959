// The resources of one call: its place (a slot in a quota of calls), its memory, and its turns
// (time slices on a core). For one thread.
//
// Nobody knows beforehand what a question will cost. So every call starts at once, as a light one.
// One that uses up its allowance of processor time becomes long: it leaves its place to the light
// calls, and takes turns with the other long ones.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "core/journey/question.h"
#include "server/service/capacity.h"

namespace hubline {

struct CallTerms {
  Quota& places;
  bool is_stream = false;  // It keeps its place even while it is long.
  bool is_question = false;
  bool is_often_long = false;
};

class Ticket {
 public:
  // `connection` returns a hash of the peer, and may be slow. All arguments must outlive this.
  Ticket(Capacity& capacity, const CallTerms& terms, CallerCheck caller,
         absl::FunctionRef<size_t()> connection);
  ~Ticket() { Rest(); }

  Ticket(const Ticket&) = delete;
  Ticket& operator=(const Ticket&) = delete;

  // Call first. This and every other claim fails with ResourceExhausted if there is no room.
  absl::Status Enter();

  // Gives back all but the memory, before a last reply that may be read slowly.
  void Leave();

  // Lets a ticket be passed as a CallerCheck.
  absl::Status operator()() const { return caller_(); }

  // Each says how many bytes the call holds from now on: in its request, and for its work.
  absl::Status HoldRequest(int64_t bytes) { return HoldPart(request_bytes_, bytes); }
  absl::Status Hold(int64_t bytes) { return HoldPart(work_bytes_, bytes); }

  // For a stream that keeps one version of the timetable and its labels in memory.
  absl::Status KeepVersion();

  // Returns the Interrupt for a search, which blocks while the call waits for a turn. Once the call
  // is long, `scan_bytes` are added to its memory.
  Interrupt Pace(int64_t scan_bytes);

  // The same for work that nobody waits for. It needs a turn from the start, and all such work
  // together gets the turns of one caller.
  Interrupt PaceInBackground();

  // Gives back any turn, before the call waits for something else.
  void Rest();

  // Makes the call light again, for the next request of its stream.
  void EndWork();

  // The core reports every interrupt as Cancelled. This returns the real cause instead.
  absl::Status Explain(const absl::Status& failure) const { return cause_.ok() ? failure : cause_; }

 private:
  using Clock = std::chrono::steady_clock;

  size_t Holder();
  absl::Status HoldPart(int64_t& part, int64_t bytes);
  bool IsOver();
  bool HasUsedAllowance();
  absl::Status BecomeLong();

  Capacity& capacity_;
  const CallTerms terms_;
  const CallerCheck caller_;
  const absl::FunctionRef<size_t()> connection_;
  std::optional<size_t> holder_;

  Claim place_;
  Claim long_place_;
  Claim version_;
  Claim memory_;
  int64_t request_bytes_ = 0;
  int64_t work_bytes_ = 0;
  int64_t scan_bytes_ = 0;  // They count once it is long.

  bool in_background_ = false;
  absl::Status cause_;
  std::optional<Clock::time_point> next_look_;
  std::optional<std::chrono::nanoseconds> first_cpu_time_;
  std::optional<Clock::time_point> turn_end_;  // Set while it holds a turn.
};

}  // namespace hubline
