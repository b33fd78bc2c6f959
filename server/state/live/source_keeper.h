// Makes the updates that no client sends: it polls sources, plays the demo's delays, and expires
// the sources that have fallen silent. Of servers that share a log, only one should start it.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/time/time.h"
#include "server/base/server_clock.h"
#include "server/config/source_flags.h"
#include "server/state/live/polled_source.h"
#include "server/state/live/updater.h"

namespace hubline {

struct PollReport {
  std::string location;  // Without secrets.
  Seconds interval = 0;
  PollStatus status;
};

struct SourceReport {
  std::string name;
  std::optional<PollReport> poll;                      // If it is polled.
  std::optional<SourceStatus> status;                  // Once it has had a message.
  absl::Duration age;                                  // Of that message's timestamp.
  std::shared_ptr<const MessageOutcome> last_outcome;  // May be null even then.
  std::vector<std::pair<ShelfStatus, NoticeCounts>> shelves;
};

class SourceKeeper {
 public:
  // All but the seed must outlive this.
  SourceKeeper(const RealtimeFlags& flags, uint64_t demo_seed, const ServerClock& clock,
               Updater& updater)
      : flags_(flags), demo_seed_(demo_seed), clock_(clock), updater_(updater) {}

  // Call these alternately, from one thread at a time, once the updater is open. Start expires
  // overdue sources before it returns. Stop waits for the updates under way.
  void Start();
  void Stop();

  const RealtimeFlags& flags() const { return flags_; }

  // By name. From any thread, once the updater is open.
  std::vector<SourceReport> Reports() const;

 private:
  void Tend();
  void Simulate();
  void PushSimulated(const FeedMessage& message);
  void ExpireIfSilent(const SourceStatus& source);
  void LapseIfSilent(const ShelfStatus& shelf);
  void NoteVersion(const SourceStatus& source);

  const RealtimeFlags& flags_;
  const uint64_t demo_seed_;
  const ServerClock& clock_;
  Updater& updater_;

  // For the thread that tends.
  absl::Duration next_simulation_;  // As an uptime.
  std::set<std::string> mismatched_;

  mutable std::mutex mutex_;
  std::vector<std::unique_ptr<PolledSource>> polled_;

  std::jthread thread_;  // Last, so that it stops before the rest goes.
};

}  // namespace hubline
