// The delay log that replicas share. One thread follows the stream and applies its entries. It also
// keeps the poller's lease, and as the poller it writes checkpoints and purges. Thread-safe.
//
// A replica is in step while its state is the one that the stream defines at the position it has
// read. It may lag, as when the broker is down, and still be in step. A basis is the text that
// identifies a schedule and the flags that decide which updates count.
//
// Invariants:
//  1. Only in step does it apply records, take updates or claim the lease.
//  2. Out of step it reads on, and comes back by restoring the ledger's history.
//  3. The state is only restored while out of step, or at a swap.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <thread>

#include "absl/status/statusor.h"
#include "server/state/log/delay_log.h"
#include "server/state/replicas/ledger.h"
#include "server/state/replicas/outbox.h"
#include "server/state/replicas/stream.h"

namespace hubline {

// The log's callbacks. All but `hear` run on the reader's thread. They may call standing().
struct SharedMachine {
  StateMachine records;

  // The basis that this replica's own feeds give.
  std::function<std::string()> own_basis;

  // OK if `restore` could take a state of this basis, and otherwise why not.
  std::function<absl::Status(const std::string& basis)> check_basis;

  // Replaces the whole live state; atomically, if the records are a checkpoint alone.
  std::function<absl::Status(const stored::State&)> restore;

  // Not OK once a record could not be read.
  std::function<absl::Status()> fault;

  // Gets OK when the replica comes into step, and each new reason why it is not.
  std::function<void(const absl::Status&)> on_step;

  std::function<void(const stored::Note&)> hear;
};

struct SharedLogOptions {
  SteadyClock::duration lease = std::chrono::seconds(10);

  // How long an update waits for the broker. After an outage this long, updates fail at once.
  SteadyClock::duration patience = std::chrono::seconds(5);

  // A checkpoint is due as in FileLogOptions, and also after `most_tail_entries`, since a new
  // replica needs one request for each entry.
  uint64_t min_tail_bytes = uint64_t{1} << 20;
  uint64_t tail_factor = 2;
  uint64_t most_tail_entries = 2000;
};

struct Standing {
  absl::Status broker;  // Why the stream cannot be read now.
  absl::Status step = absl::UnavailableError("it has not caught up with the stream yet");
  absl::Status fault;      // Why this program can never follow the stream again.
  bool caught_up = false;  // In the last try, it read to the end.
  bool poller = false;
  std::string basis;         // The stream's.
  std::string served_basis;  // Of the state here, if that is in step.
  uint64_t position = 0;
  uint64_t lag = 0;  // Messages that are known to follow.
};

class SharedLog final : public DelayLog {
 public:
  SharedLog(std::unique_ptr<Stream> stream, SharedMachine machine, SharedLogOptions options);
  ~SharedLog() override { Close(); }

  // Call first, once. Returns when the replica is in step or knows why it is not. Fails only with
  // Standing::fault.
  absl::Status Start();

  // Gives up the lease. The machine is not called afterwards. From one thread.
  void Close();

  absl::Status Append(std::string_view record, absl::FunctionRef<void()> apply) override;
  DelayLogStatus status() const override;

  uint64_t id() const { return id_; }
  Standing standing() const;

  // Each asks to move the stream to this basis; standing() shows the result. A takeover is for a
  // stream that no replica is in step with, and is not tried while a lease may be in force.
  void RequestSwap(const std::string& basis);
  void RequestTakeover(const std::string& basis);

  void Broadcast(const stored::Note& note) { stream_->Broadcast(note.SerializeAsString()); }

 private:
  void Hear(std::string_view bytes);
  void NoteStored(uint64_t position);

  // All the rest is for the thread that reads.
  void Run(const std::stop_token& stop);
  void EndRound(const absl::Status& followed);
  absl::Status Follow(const std::stop_token& stop);
  absl::Status Probe();
  absl::Status CheckSameStream();
  void StartAnew();
  absl::Status SkipToCheckpoint(const std::stop_token& stop);

  absl::Status Take(const StreamMessage& message);
  void TakeUpdates(const WholeEntry& whole);
  void TakeSwap();
  void Rejoin();
  void Restore(const stored::State& state);
  void SetStep(const absl::Status& step);
  absl::Status SetFault(const absl::Status& fault);
  void PublishStanding();

  void TendLease();
  void TendTakeover();
  void TendRetention();
  bool IsCheckpointDue() const;
  void SendLease(bool release);
  stored::Entry MakeCheckpoint(uint64_t sequence_advance) const;
  bool in_step() const { return step_.ok(); }
  bool HoldsLease() const { return ledger_.books().poller() == id_; }
  bool IsLeaseOpen() const;

  const std::unique_ptr<Stream> stream_;
  const SharedMachine machine_;
  const SharedLogOptions options_;
  const uint64_t id_;

  // For the thread that reads.
  Ledger ledger_;
  absl::Status step_ = Standing().step;
  absl::Status fault_;
  StreamExtent extent_;
  uint64_t probed_connection_ = 0;
  int64_t last_message_time_ = 0;
  int64_t takeovers_sent_ = 0;
  std::optional<stored::State> heritage_;             // The history of a stream that was lost.
  std::optional<SteadyClock::time_point> probed_at_;  // Unless the stream has failed since.
  std::optional<SteadyClock::time_point> shrunk_at_;
  SteadyClock::time_point lease_read_at_;
  SteadyClock::time_point grace_until_;  // A lease after the last outage.
  SteadyClock::time_point next_lease_;
  SteadyClock::time_point next_restore_;
  SteadyClock::time_point next_takeover_;
  SteadyClock::time_point next_checkpoint_;
  SteadyClock::time_point next_purge_;

  mutable std::mutex mutex_;  // Never held over the stream or the machine.
  std::condition_variable_any changed_;
  Standing standing_;
  DelayLogStatus counts_ = {.durable = true};
  bool tried_ = false;
  uint64_t last_stored_ = 0;
  std::string takeover_wanted_;
  SteadyClock::time_point poller_until_;
  SteadyClock::time_point broker_lost_at_;

  Outbox outbox_;
  std::jthread thread_;
};

// Never 0.
uint64_t RandomId();

}  // namespace hubline
