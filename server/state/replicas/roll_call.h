// Asks the replicas that are listening whether they can serve a schedule. There is no membership
// list, so a slow one is not counted. It may then fall out of step for a while, but never gives a
// wrong answer.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "server/state/replicas/shared_log.h"

namespace hubline {

// Includes the vote of the replica that asks.
struct Votes {
  int yes = 0;
  int no = 0;
  int loading = 0;
  int in_step = 0;
  std::string reason;  // Of one that said no.
};

class RollCall {
 public:
  // For one thread at a time. Waits for those who are loading. Fails without a broker.
  absl::StatusOr<Votes> Ask(SharedLog& log, const stored::Question& question,
                            const std::stop_token& stop);

  // From any thread.
  void Hear(const stored::Answer& answer);

 private:
  struct Heard {
    stored::Answer answer;
    SteadyClock::time_point time;
  };

  Votes Count() const;  // Needs the mutex.

  std::mutex mutex_;
  uint64_t question_ = 0;
  std::map<uint64_t, Heard> answers_;  // The latest of each replica.
};

}  // namespace hubline
