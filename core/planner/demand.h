// What callers and feeds have been doing, which decides how much label work pays. Its times are the
// system's, whatever the planner's clock says. Thread-safe.
#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <optional>

#include "absl/time/time.h"

namespace hubline {

struct DemandReading {
  bool asked = false;    // Lately.
  bool awaited = false;  // Someone waits for all the labels.
  // While updates keep coming: for how long after one its labels stay of use.
  std::optional<absl::Duration> useful_for;
  absl::Time last_update;

  friend bool operator==(const DemandReading&, const DemandReading&) = default;
};

class Demand {
 public:
  // It writes only when something is new, so questions do not contend for it.
  void NoteQuestion(absl::Duration max_staleness = absl::ZeroDuration());
  // `least_gap` is how long until the next, as far as that is known.
  void NoteUpdate(absl::Duration least_gap);
  void BeginWait();
  void EndWait();

  DemandReading Read();

 private:
  std::atomic<bool> asked_ = false;  // These two are since the last reading.
  std::atomic<int64_t> staleness_millis_ = 0;

  std::mutex mutex_;
  int waiters_ = 0;
  absl::Time last_question_ = absl::InfinitePast();
  absl::Time last_wait_ = absl::InfinitePast();
  absl::Time last_update_ = absl::InfinitePast();
  absl::Duration staleness_;
  absl::Time staleness_since_ = absl::InfinitePast();
  std::array<absl::Duration, 4> gaps_;  // Between the last updates. Sources may take turns.
};

}  // namespace hubline
