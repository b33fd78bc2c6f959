// Time slices on the cores, for long work. There are fewer turns than cores, so light calls and
// label work always find a core. Thread-safe.
//
// Each caller has its own line (queue), and the lines are served round-robin for equal times. So a
// caller with hundreds of long calls gets no more than a caller with one.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <list>
#include <mutex>
#include <optional>

#include "absl/status/status.h"
#include "server/base/caller_check.h"

namespace hubline {

// A holder gives its turn back after this long, and a line has the front for this long.
inline constexpr std::chrono::milliseconds kTurnLength(20);

class Turns {
 public:
  explicit Turns(int count) : free_(count) {}

  // Fails as `caller` does, and then holds no turn.
  absl::Status Take(size_t line, CallerCheck caller);
  void GiveBack();

  int waiting() const;

 private:
  struct Waiter {
    std::condition_variable wake;
    bool has_turn = false;
  };

  struct Line {
    size_t name = 0;
    std::list<Waiter*> waiters;  // Never empty.
    std::optional<std::chrono::steady_clock::time_point> served_since;
  };

  std::list<Line>::iterator LineNamed(size_t name);

  mutable std::mutex mutex_;
  int free_;  // 0 while anybody waits.
  std::list<Line> lines_;
};

// Half of the cores, and one at least.
int TurnsForThisMachine();

}  // namespace hubline
