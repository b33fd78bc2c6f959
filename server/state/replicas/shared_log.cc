#include "server/state/replicas/shared_log.h"

#include <algorithm>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/state/log/delay_log.h"

namespace hubline {
namespace {

// Broadcast notes announce new messages at once. Probing covers lost notes, and detects outages.
constexpr std::chrono::milliseconds kProbingPeriod(250);

// After this long without a probe, the stream may have been deleted and made again.
constexpr std::chrono::seconds kLongestAbsence(2);

constexpr std::chrono::seconds kPauseBetweenTakeovers(1);
constexpr std::chrono::seconds kPauseBetweenChores(10);  // Before retrying one that failed.
constexpr int kRenewalsPerLease = 3;

// Other replicas may have read further in a stream that is lost, but not by this many updates.
constexpr uint64_t kAdvanceOverLostStream = 1'000'000;

}  // namespace

uint64_t RandomId() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>(1)(device);
}

SharedLog::SharedLog(std::unique_ptr<Stream> stream, SharedMachine machine,
                     SharedLogOptions options)
    : stream_(std::move(stream)),
      machine_(std::move(machine)),
      options_(options),
      id_(RandomId()),
      outbox_(*stream_, id_, options.patience, [this](uint64_t position) {
        NoteStored(position);
        stored::Note note;
        note.set_stored(position);
        Broadcast(note);
      }) {}

absl::Status SharedLog::Start() {
  stream_->Listen([this](std::string_view note) { Hear(note); });
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return tried_; });
  return standing_.fault;
}

void SharedLog::Close() {
  if (!thread_.joinable()) return;
  thread_ = std::jthread();
  stream_->Listen(nullptr);
  SendLease(/*release=*/true);  // A claim that it has not read yet may have made it the poller.
  outbox_.Close();
}

absl::Status SharedLog::Append(std::string_view record, absl::FunctionRef<void()> apply) {
  absl::Status refusal = CheckRecordLength(record);
  std::unique_lock lock(mutex_);
  if (SteadyClock::now() - broker_lost_at_ >= options_.patience) refusal.Update(standing_.broker);
  refusal.Update(standing_.step);
  if (!refusal.ok()) {
    ++counts_.refused;
    return refusal;
  }
  lock.unlock();
  absl::Status result = outbox_.Append(record, apply);
  lock.lock();
  ++(result.ok() ? counts_.appended : counts_.refused);
  return result;
}

DelayLogStatus SharedLog::status() const {
  const std::scoped_lock lock(mutex_);
  return counts_;
}

Standing SharedLog::standing() const {
  const std::scoped_lock lock(mutex_);
  Standing standing = standing_;
  standing.poller = SteadyClock::now() < poller_until_;
  standing.lag = std::max(last_stored_, standing.position) - standing.position;
  return standing;
}

void SharedLog::RequestSwap(const std::string& basis) {
  stored::Entry entry;
  entry.mutable_swap()->set_old_basis(standing().basis);
  entry.mutable_swap()->set_new_basis(basis);
  outbox_.Send(std::move(entry));
}

void SharedLog::RequestTakeover(const std::string& basis) {
  const std::scoped_lock lock(mutex_);
  takeover_wanted_ = basis;
}

void SharedLog::Hear(std::string_view bytes) {
  stored::Note note;
  if (!note.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return;
  if (note.has_stored()) {
    NoteStored(note.stored());
  } else {
    machine_.hear(note);
  }
}

void SharedLog::NoteStored(uint64_t position) {
  const std::scoped_lock lock(mutex_);
  last_stored_ = std::max(last_stored_, position);
  changed_.notify_all();
}

void SharedLog::Run(const std::stop_token& stop) {
  while (fault_.ok()) {
    const absl::Status followed = Follow(stop);
    if (stop.stop_requested()) return;
    if (followed.ok()) {
      Rejoin();
      TendLease();
      TendTakeover();
      TendRetention();
    }
    EndRound(followed);
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, stop, kProbingPeriod,
                      [&] { return followed.ok() && last_stored_ > standing_.position; });
  }
}

void SharedLog::EndRound(const absl::Status& followed) {
  if (!followed.ok()) {
    probed_at_.reset();
    grace_until_ = SteadyClock::now() + options_.lease;
  }
  PublishStanding();
  const std::scoped_lock lock(mutex_);
  if (!followed.ok()) {
    if (standing_.broker.ok()) broker_lost_at_ = SteadyClock::now();
    last_stored_ = 0;  // It may be of another stream, and the next probe tells.
  }
  standing_.broker =
      followed.ok() || !fault_.ok() ? absl::OkStatus() : absl::UnavailableError(followed.message());
  standing_.caught_up = followed.ok();
  tried_ = tried_ || !followed.ok() || !standing_.basis.empty() || takeovers_sent_ > 1;
  changed_.notify_all();
}

absl::Status SharedLog::Follow(const std::stop_token& stop) {
  if (!probed_at_ || SteadyClock::now() - *probed_at_ >= kProbingPeriod ||
      stream_->connections() != probed_connection_) {
    RETURN_IF_ERROR(Probe());
  }
  const Standing start = standing();
  uint64_t last = start.position + start.lag;
  while (ledger_.books().position() < last && !stop.stop_requested()) {
    const absl::StatusOr<StreamMessage> message = stream_->Get(ledger_.books().position() + 1);
    if (stream_->connections() != probed_connection_) {
      return absl::UnavailableError("the connection to the broker is new");
    }
    absl::Status taken = message.status();
    if (message.ok()) {
      taken = Take(*message);
    } else if (absl::IsNotFound(taken)) {
      taken = SkipToCheckpoint(stop);
      last = extent_.last;  // Read on to the end before rejoining.
    }
    RETURN_IF_ERROR(taken);
  }
  return absl::OkStatus();
}

absl::Status SharedLog::Probe() {
  const uint64_t connection = stream_->connections();
  if (std::exchange(probed_connection_, connection) != connection) probed_at_.reset();
  ASSIGN_OR_RETURN(extent_, stream_->Measure());
  RETURN_IF_ERROR(CheckSameStream());
  probed_at_ = SteadyClock::now();
  const std::scoped_lock lock(mutex_);
  last_stored_ = std::max(last_stored_, extent_.last);
  counts_.bytes = extent_.bytes;
  return absl::OkStatus();
}

// The last message that was read must still be there, with the same time, unless it was purged.
absl::Status SharedLog::CheckSameStream() {
  const SteadyClock::time_point now = SteadyClock::now();
  const uint64_t position = ledger_.books().position();
  if (extent_.last < position) {
    // A node that has just become the leader may be a little behind.
    shrunk_at_ = shrunk_at_.value_or(now);
    if (extent_.last == 0 || now - *shrunk_at_ > options_.patience) {
      StartAnew();
      return absl::OkStatus();
    }
    return absl::UnavailableError(absl::StrCat("the stream ends at message ", extent_.last,
                                               ", though it had reached ", position));
  }
  shrunk_at_.reset();
  if (last_message_time_ == 0 || (probed_at_ && now - *probed_at_ < kLongestAbsence)) {
    return absl::OkStatus();
  }
  const absl::StatusOr<StreamMessage> again = stream_->Get(position);
  if (again.ok() && again->time != last_message_time_) StartAnew();
  return absl::IsNotFound(again.status()) ? absl::OkStatus() : again.status();
}

void SharedLog::StartAnew() {
  SetStep(absl::UnavailableError("the broker has lost messages, so the stream is read anew"));
  if (!ledger_.books().basis().empty()) {
    heritage_ = ledger_.HistoryOn(ledger_.books().basis());
    heritage_->set_sequence_advance(heritage_->sequence_advance() + kAdvanceOverLostStream);
  }
  ledger_ = Ledger();
  last_message_time_ = 0;
  shrunk_at_.reset();
  PublishStanding();
  const std::scoped_lock lock(mutex_);
  last_stored_ = 0;
}

// Nothing is purged but what a whole checkpoint further on covers, so this finds one.
absl::Status SharedLog::SkipToCheckpoint(const std::stop_token& stop) {
  RETURN_IF_ERROR(Probe());
  const uint64_t missing = ledger_.books().position() + 1;
  const uint64_t first = std::max(extent_.first, missing + 1);
  Ledger scout;
  for (uint64_t position = first; position <= extent_.last && !stop.stop_requested(); ++position) {
    const absl::StatusOr<StreamMessage> message = stream_->Get(position);
    if (absl::IsNotFound(message.status())) continue;
    RETURN_IF_ERROR(message.status());
    const absl::StatusOr<std::optional<WholeEntry>> whole = scout.Read(*message);
    if (!whole.ok()) return SetFault(whole.status());
    if (!*whole || !(*whole)->entry.has_checkpoint()) continue;
    const stored::Checkpoint& checkpoint = (*whole)->entry.checkpoint();
    if (checkpoint.books().position() + 1 < first) continue;

    if (in_step()) SetStep(absl::UnavailableError("it fell behind what the stream still holds"));
    ledger_ = Ledger(checkpoint);
    last_message_time_ = 0;
    lease_read_at_ = SteadyClock::now();
    return absl::OkStatus();
  }
  return absl::UnavailableError(absl::StrCat(
      "message ", missing, " is missing from the stream, and no checkpoint after it covers it"));
}

absl::Status SharedLog::Take(const StreamMessage& message) {
  const absl::StatusOr<std::optional<WholeEntry>> read = ledger_.Read(message);
  if (!read.ok()) return SetFault(read.status());
  last_message_time_ = message.time;
  if (ledger_.books().lease_position() == message.position) {
    lease_read_at_ = SteadyClock::now();
    next_lease_ = {};
  }

  if (const std::optional<WholeEntry>& whole = *read; whole && whole->entry.has_updates()) {
    TakeUpdates(*whole);
  } else if (whole && whole->counts) {
    if (whole->entry.has_swap()) TakeSwap();
    if (whole->entry.has_takeover() && in_step()) {
      SetStep(absl::UnavailableError("another replica has taken the stream over"));
    }
    if (!whole->entry.has_lease()) next_checkpoint_ = next_restore_ = {};
    const std::scoped_lock lock(mutex_);
    if (whole->entry.has_checkpoint() && whole->writer == id_) ++counts_.compactions;
  }
  PublishStanding();
  return fault_;
}

void SharedLog::TakeUpdates(const WholeEntry& whole) {
  const uint64_t own_number = whole.writer == id_ ? whole.number : 0;  // No entry has 0.
  if (!whole.counts || !in_step()) {
    outbox_.Fail(own_number, absl::UnavailableError("this replica is out of step"));
    return;
  }
  const auto& records = whole.entry.updates().records();
  outbox_.Deliver(own_number, records.size(),
                  [&](size_t index) { machine_.records.replay(records[static_cast<int>(index)]); });
  if (const absl::Status fault = machine_.fault(); !fault.ok()) SetFault(fault).IgnoreError();
  const std::scoped_lock lock(mutex_);
  if (own_number != 0) ++counts_.commits;
}

// Only replicas that were in step know the state at a swap, and the others wait for a checkpoint.
// The poller writes one, but it may be the replica that cannot go on.
void SharedLog::TakeSwap() {
  if (!in_step()) return;
  {
    const std::scoped_lock lock(mutex_);
    standing_.basis = ledger_.books().basis();
  }
  stored::Entry entry = MakeCheckpoint(/*sequence_advance=*/1);
  Restore(entry.checkpoint().state());
  if (!in_step() && fault_.ok()) outbox_.Send(std::move(entry));
}

void SharedLog::Rejoin() {
  const std::string& basis = ledger_.books().basis();
  if (in_step() || basis.empty()) return;
  heritage_.reset();
  if (SteadyClock::now() < next_restore_) return;
  if (const absl::Status usable = machine_.check_basis(basis); !usable.ok()) {
    SetStep(usable);
  } else if (!ledger_.exact()) {
    SetStep(absl::UnavailableError("it waits for the first checkpoint on the new schedule"));
  } else {
    const stored::State history = ledger_.History();
    {
      const std::scoped_lock lock(mutex_);
      counts_.replayed += history.records_size();
    }
    Restore(history);
    if (!in_step()) next_restore_ = SteadyClock::now() + kPauseBetweenChores;
  }
}

void SharedLog::Restore(const stored::State& state) {
  const absl::Status restored = machine_.restore(state);
  if (const absl::Status fault = machine_.fault(); !fault.ok()) {
    SetFault(fault).IgnoreError();
  } else {
    SetStep(restored);
  }
}

void SharedLog::SetStep(const absl::Status& step) {
  const absl::Status now = step.ok() ? step : absl::UnavailableError(step.message());
  if (std::exchange(step_, now) == now) return;
  // Ordered so that the log accepts updates whenever the server does.
  if (in_step()) PublishStanding();
  machine_.on_step(step_);
  PublishStanding();
}

absl::Status SharedLog::SetFault(const absl::Status& fault) {
  fault_ = fault;
  SetStep(fault);
  return fault;
}

void SharedLog::PublishStanding() {
  const stored::Books& books = ledger_.books();
  const std::scoped_lock lock(mutex_);
  standing_.step = step_;
  standing_.fault = fault_;
  standing_.basis = books.basis();
  standing_.served_basis = in_step() ? books.basis() : "";
  standing_.position = books.position();
  poller_until_ =
      in_step() && HoldsLease() ? lease_read_at_ + options_.lease : SteadyClock::time_point();
}

// Each replica times the lease from when it read it, so no two clocks are compared.
bool SharedLog::IsLeaseOpen() const {
  return ledger_.books().poller() == 0 || SteadyClock::now() - lease_read_at_ > options_.lease;
}

void SharedLog::TendLease() {
  const SteadyClock::time_point now = SteadyClock::now();
  const SteadyClock::duration period = options_.lease / kRenewalsPerLease;
  if (now < next_lease_) return;
  if (!in_step()) {
    if (HoldsLease()) SendLease(/*release=*/true);
  } else if (HoldsLease() ? now - lease_read_at_ >= period : IsLeaseOpen()) {
    SendLease(/*release=*/false);
  }
}

void SharedLog::SendLease(bool release) {
  next_lease_ = SteadyClock::now() + options_.lease / kRenewalsPerLease;  // Or until one is read.
  stored::Entry entry;
  entry.mutable_lease()->set_follows(ledger_.books().lease_position());
  entry.mutable_lease()->set_release(release);
  outbox_.Send(std::move(entry));
}

// The first replica to find the stream empty takes it over unasked. If the stream was lost, its old
// basis is kept, since the others may have voted against what this replica's feeds give.
void SharedLog::TendTakeover() {
  std::string basis;
  {
    const std::scoped_lock lock(mutex_);
    basis.swap(takeover_wanted_);
  }
  if (ledger_.books().basis().empty()) basis = machine_.own_basis();
  // After an outage the replicas that are in step get a whole lease to come back.
  const bool deserted =
      IsLeaseOpen() && (ledger_.books().poller() == 0 || SteadyClock::now() > grace_until_);
  if (basis.empty() || in_step() || !fault_.ok() || !deserted ||
      SteadyClock::now() < next_takeover_) {
    return;
  }
  next_takeover_ = SteadyClock::now() + kPauseBetweenTakeovers;
  if (++takeovers_sent_ > 1 && ledger_.books().basis().empty()) {
    SetStep(absl::UnavailableError("the stream is new, and has not taken its first entry yet"));
  }
  stored::Entry entry;
  stored::Takeover& takeover = *entry.mutable_takeover();
  takeover.set_position(ledger_.books().position());
  *takeover.mutable_state() = heritage_ ? *heritage_ : ledger_.HistoryOn(basis);
  outbox_.Send(std::move(entry));
}

void SharedLog::TendRetention() {
  if (!in_step() || !HoldsLease()) return;
  const SteadyClock::time_point now = SteadyClock::now();
  if (IsCheckpointDue() && now >= next_checkpoint_) {
    next_checkpoint_ = now + kPauseBetweenChores;  // Or until it has been read.
    outbox_.Send(MakeCheckpoint(/*sequence_advance=*/0));
  }

  const uint64_t purgeable = ledger_.purgeable();
  if (purgeable == 0 || purgeable < extent_.first || now < next_purge_) return;
  if (stream_->PurgeThrough(purgeable).ok()) {
    extent_.first = purgeable + 1;
    return;
  }
  next_purge_ = now + kPauseBetweenChores;
  const std::scoped_lock lock(mutex_);
  ++counts_.failed_compactions;
}

bool SharedLog::IsCheckpointDue() const {
  // An operator's purge, or a limit on the stream, may have taken what a new replica would read.
  const bool has_gap = extent_.first > ledger_.checkpoint_position() + 1;
  const uint64_t longest_tail =
      std::max(options_.min_tail_bytes, options_.tail_factor * ledger_.base_bytes());
  return has_gap || !ledger_.exact() || ledger_.tail_bytes() > longest_tail ||
         ledger_.entries_since_checkpoint() > options_.most_tail_entries;
}

stored::Entry SharedLog::MakeCheckpoint(uint64_t sequence_advance) const {
  stored::Entry entry;
  stored::Checkpoint& checkpoint = *entry.mutable_checkpoint();
  *checkpoint.mutable_books() = ledger_.books();
  stored::State& state = *checkpoint.mutable_state();
  state.set_basis(ledger_.books().basis());
  state.set_sequence_advance(sequence_advance);
  for (std::string& record : machine_.records.checkpoint()) state.add_records(std::move(record));
  return entry;
}

}  // namespace hubline
