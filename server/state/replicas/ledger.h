// Reads a stream's messages into entries, and decides which of those count. It uses no clock and
// knows nothing of its own replica, so all ledgers agree at each position.
//
// Invariants:
//  1. An entry counts at most once, at the position of its last part, and never after a later entry
//     of its writer has begun. So a writer may send any part again.
//  2. The history is the latest checkpoint or takeover, and the records since.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "hubline/records/v1/stream.pb.h"
#include "server/state/replicas/stream.h"

namespace hubline {

namespace stored = records::v1;

// The messages that carry an entry, none longer than `longest_message`.
std::vector<std::string> CutIntoParts(uint64_t writer, uint64_t number, const stored::Entry& entry,
                                      size_t longest_message);

struct WholeEntry {
  uint64_t writer = 0;
  uint64_t number = 0;
  stored::Entry entry;
  bool counts = false;
};

class Ledger {
 public:
  Ledger() = default;  // Before the first message.
  explicit Ledger(const stored::Checkpoint& checkpoint);

  // Takes the next message, and returns the entry that it completes. Fails for an entry that this
  // program cannot read; do not go on then.
  absl::StatusOr<std::optional<WholeEntry>> Read(const StreamMessage& message);

  const stored::Books& books() const { return books_; }

  // Whether no swap has come since the last checkpoint. Only then does a replay of the history give
  // exactly the state that the replicas have.
  bool exact() const { return swaps_.empty(); }

  stored::State History() const;

  // The history as a state of any basis, with sequence numbers above all that it gave before.
  stored::State HistoryOn(const std::string& basis) const;

  // What a checkpoint would replace.
  uint64_t base_bytes() const { return base_bytes_; }
  uint64_t tail_bytes() const { return tail_bytes_; }
  uint64_t entries_since_checkpoint() const { return entries_since_checkpoint_; }

  // Of the latest checkpoint, or 0. A new reader needs every message after it.
  uint64_t checkpoint_position() const { return checkpoint_position_; }

  // The position of the checkpoint before the latest, or 0. Messages up to here may be purged: new
  // readers do not need them, and readers that lag a little are past them.
  uint64_t purgeable() const { return purgeable_; }

 private:
  struct KeptRecord {
    uint64_t position = 0;
    std::string bytes;
  };

  std::optional<std::string> Assemble(const stored::Part& part, int64_t time);
  void ForgetSilentWriters(int64_t time);

  // Each returns whether the entry counts.
  bool Enter(uint64_t writer, const stored::Entry& entry);
  bool EnterUpdates(const stored::Updates& updates);
  bool EnterLease(uint64_t writer, const stored::Lease& lease);
  bool EnterSwap(const stored::BasisSwap& swap);
  bool EnterCheckpoint(const stored::Checkpoint& checkpoint);
  bool EnterTakeover(uint64_t writer, const stored::Takeover& takeover);

  void Rebase(uint64_t position, const stored::State& state);

  stored::Books books_;

  stored::State base_;
  uint64_t base_position_ = 0;
  uint64_t base_bytes_ = 0;
  std::deque<KeptRecord> tail_;
  uint64_t tail_bytes_ = 0;
  std::vector<uint64_t> swaps_;  // Their positions.

  uint64_t checkpoint_position_ = 0;
  uint64_t purgeable_ = 0;
  uint64_t entries_since_checkpoint_ = 0;
};

}  // namespace hubline
