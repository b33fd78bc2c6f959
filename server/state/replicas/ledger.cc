#include "server/state/replicas/ledger.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace hubline {
namespace {

constexpr uint32_t kPartMagic = 0x4c425548;

// Raise this for an entry that an older program would read wrongly.
constexpr uint32_t kEntryVersion = 1;

// More than all the fields of a part but its data can take.
constexpr size_t kPartOverhead = 64;

// Far longer than a writer goes on sending one part.
constexpr int64_t kWriterMemoryNanoseconds = 600'000'000'000;

}  // namespace

std::vector<std::string> CutIntoParts(uint64_t writer, uint64_t number, const stored::Entry& entry,
                                      size_t longest_message) {
  const std::string bytes = entry.SerializeAsString();
  const size_t room = std::max(longest_message, 2 * kPartOverhead) - kPartOverhead;
  stored::Part part;
  part.set_magic(kPartMagic);
  part.set_version(kEntryVersion);
  part.set_writer(writer);
  part.set_entry(number);
  part.set_count(static_cast<uint32_t>((bytes.size() + room - 1) / room));
  std::vector<std::string> messages;
  for (uint32_t index = 0; index < part.count(); ++index) {
    part.set_index(index);
    part.set_data(bytes.substr(index * room, room));
    messages.push_back(part.SerializeAsString());
  }
  return messages;
}

Ledger::Ledger(const stored::Checkpoint& checkpoint) : books_(checkpoint.books()) {
  EnterCheckpoint(checkpoint);
}

absl::StatusOr<std::optional<WholeEntry>> Ledger::Read(const StreamMessage& message) {
  books_.set_position(message.position);
  stored::Part part;
  if (!part.ParseFromString(message.bytes) || part.magic() != kPartMagic) return std::nullopt;
  if (part.version() > kEntryVersion) {
    return absl::FailedPreconditionError(
        absl::StrCat("message ", message.position, " of the stream has version ", part.version(),
                     ", and this program reads up to ", kEntryVersion));
  }
  ForgetSilentWriters(message.time);
  const std::optional<std::string> bytes = Assemble(part, message.time);
  if (!bytes) return std::nullopt;

  WholeEntry whole{.writer = part.writer(), .number = part.entry()};
  if (!whole.entry.ParseFromString(*bytes)) {
    return absl::DataLossError(absl::StrCat("the entry that ends at message ", message.position,
                                            " of the stream cannot be decoded"));
  }
  ++entries_since_checkpoint_;
  whole.counts = Enter(whole.writer, whole.entry);
  if (whole.counts && !whole.entry.has_checkpoint()) books_.set_change_position(message.position);
  return std::optional(std::move(whole));
}

stored::State Ledger::History() const {
  stored::State state = base_;
  for (const KeptRecord& record : tail_) state.add_records(record.bytes);
  return state;
}

// On any basis, a record or a swap raises the sequence number by one at most.
stored::State Ledger::HistoryOn(const std::string& basis) const {
  stored::State state = History();
  state.set_basis(basis);
  if (!books_.basis().empty()) {
    state.set_sequence_advance(state.sequence_advance() + state.records_size() + swaps_.size() + 1);
  }
  return state;
}

std::optional<std::string> Ledger::Assemble(const stored::Part& part, int64_t time) {
  stored::Writer& writer = (*books_.mutable_writers())[part.writer()];
  writer.set_time(time);
  if (part.entry() > writer.entry()) {
    writer.set_entry(part.entry());
    writer.set_parts_read(0);
    writer.clear_data();
  }
  if (part.entry() != writer.entry() || part.index() != writer.parts_read()) return std::nullopt;
  writer.mutable_data()->append(part.data());
  writer.set_parts_read(part.index() + 1);
  if (writer.parts_read() != part.count()) return std::nullopt;
  return std::exchange(*writer.mutable_data(), std::string());
}

void Ledger::ForgetSilentWriters(int64_t time) {
  auto& writers = *books_.mutable_writers();
  for (auto writer = writers.begin(); writer != writers.end();) {
    if (time - writer->second.time() > kWriterMemoryNanoseconds) {
      writer = writers.erase(writer);
    } else {
      ++writer;
    }
  }
}

bool Ledger::Enter(uint64_t writer, const stored::Entry& entry) {
  if (entry.has_takeover()) return EnterTakeover(writer, entry.takeover());
  if (books_.basis().empty()) return false;  // It was meant for a stream that is gone.
  if (entry.has_updates()) return EnterUpdates(entry.updates());
  if (entry.has_lease()) return EnterLease(writer, entry.lease());
  if (entry.has_swap()) return EnterSwap(entry.swap());
  return entry.has_checkpoint() && EnterCheckpoint(entry.checkpoint());
}

bool Ledger::EnterUpdates(const stored::Updates& updates) {
  for (const std::string& record : updates.records()) {
    tail_.push_back({books_.position(), record});
    tail_bytes_ += record.size();
  }
  return true;
}

bool Ledger::EnterLease(uint64_t writer, const stored::Lease& lease) {
  const bool claimed = !lease.release() && lease.follows() == books_.lease_position();
  if (writer != books_.poller() && !claimed) return false;
  books_.set_poller(lease.release() ? 0 : writer);
  books_.set_lease_position(books_.position());
  return true;
}

bool Ledger::EnterSwap(const stored::BasisSwap& swap) {
  if (swap.old_basis() != books_.basis() || swap.new_basis() == books_.basis()) return false;
  books_.set_basis(swap.new_basis());
  swaps_.push_back(books_.position());
  return true;
}

bool Ledger::EnterCheckpoint(const stored::Checkpoint& checkpoint) {
  const uint64_t position = checkpoint.books().position();
  if (position < base_position_ || position > books_.position()) return false;
  Rebase(position, checkpoint.state());
  if (position > checkpoint_position_) purgeable_ = std::exchange(checkpoint_position_, position);
  entries_since_checkpoint_ = 0;
  return true;
}

bool Ledger::EnterTakeover(uint64_t writer, const stored::Takeover& takeover) {
  if (takeover.position() < books_.change_position()) return false;
  Rebase(books_.position(), takeover.state());
  books_.set_basis(takeover.state().basis());
  books_.set_poller(writer);
  books_.set_lease_position(books_.position());
  return true;
}

void Ledger::Rebase(uint64_t position, const stored::State& state) {
  base_ = state;
  base_position_ = position;
  base_bytes_ = state.ByteSizeLong();
  for (; !tail_.empty() && tail_.front().position <= position; tail_.pop_front()) {
    tail_bytes_ -= tail_.front().bytes.size();
  }
  std::erase_if(swaps_, [position](uint64_t swap) { return swap <= position; });
}

}  // namespace hubline
