#include "core/planner/version_store.h"

#include <algorithm>
#include <utility>

#include "absl/time/clock.h"

namespace hubline {
namespace {

// An update's time of receipt is in whole seconds, and so up to one too soon.
void AddToBacklog(const TimetableChanges& changes, absl::Time now,
                  std::optional<Backlog>& backlog) {
  if (!backlog) backlog = Backlog{now, now};
  if (!changes.received_at) return;
  backlog->first_received =
      std::min(backlog->first_received, absl::FromUnixSeconds(*changes.received_at + 1));
}

PublishedState Unlabelled(std::shared_ptr<const Timetable> timetable) {
  const Version version{.timetable = std::move(timetable)};
  return {.current = version, .recent = {version}, .whole = {version}};
}

void Unhold(PublishedState& state) {
  if (state.held) state.current = std::exchange(state.held, std::nullopt)->version;
}

}  // namespace

VersionStore::VersionStore(std::shared_ptr<const Timetable> timetable)
    : state_(std::make_shared<PublishedState>(Unlabelled(std::move(timetable)))) {}

std::shared_ptr<const PublishedState> VersionStore::Read() {
  const auto read = [this] {
    const std::shared_lock lock(lock_);
    return state_;
  };
  std::shared_ptr<const PublishedState> state = read();
  if (!state->held || absl::Now() < state->held->until) return state;
  // A question never waits for an update. If one is under way, it does this itself.
  const std::unique_lock changing(change_mutex_, std::try_to_lock);
  if (changing) ShowHeld(absl::Now());
  return read();
}

uint64_t VersionStore::Apply(const TimetableChanges& changes, absl::Time now,
                             absl::Duration longest_hold) {
  const std::scoped_lock changing(change_mutex_);
  const absl::Time started = absl::Now();
  const TimetableUpdate update = state_->latest().timetable->With(
      changes, changes.received_at.value_or(absl::ToUnixSeconds(now)));
  if (update.timetable) {
    PublishedState next = *state_;
    const absl::Time until = started + longest_hold;
    next.held = {next.latest(), next.held ? next.held->until : until};
    Version& version = next.held->version;
    version.timetable = update.timetable;
    version.fresh.Remove(update.changed);
    version.guide = nullptr;
    changed_in_pass_.Add(update.changed);
    if (!backlog_of_pass_) hold_of_pass_ = until;
    for (auto* backlog : {&next.recent.backlog, &next.whole.backlog, &backlog_of_pass_}) {
      AddToBacklog(changes, now, *backlog);
    }
    if (std::max(absl::Now(), free_from_) + needs_ >= until) Unhold(next);
    Publish(std::move(next));
  }
  ShowHeld(changes.may_wait ? absl::Now() : absl::InfiniteFuture());
  return state_->latest().timetable->sequence();
}

void VersionStore::Show(uint64_t sequence) {
  const std::shared_ptr<const PublishedState> state = Read();
  if (!state->held || state->current.timetable->sequence() >= sequence) return;
  const std::scoped_lock changing(change_mutex_);
  ShowHeld();
}

void VersionStore::ShowHeld(absl::Time if_due_by) {
  if (!state_->held || state_->held->until > if_due_by) return;
  PublishedState next = *state_;
  Unhold(next);
  Publish(std::move(next));
}

void VersionStore::BackdateUpdates() {
  const std::scoped_lock changing(change_mutex_);
  PublishedState next = *state_;
  for (auto* backlog : {&next.recent.backlog, &next.whole.backlog, &backlog_of_pass_}) {
    if (*backlog) (*backlog)->first_received = absl::InfinitePast();
  }
  Unhold(next);
  Publish(std::move(next));
}

void VersionStore::DropLabels() {
  const std::scoped_lock changing(change_mutex_);
  needs_ = absl::InfiniteDuration();
  Publish(Unlabelled(state_->latest().timetable));
}

HeldVersion VersionStore::BeginPass() {
  const std::scoped_lock changing(change_mutex_);
  changed_in_pass_ = {};
  backlog_of_pass_.reset();
  return state_->held.value_or(HeldVersion{state_->current, absl::InfiniteFuture()});
}

void VersionStore::PublishLabels(const Version& version, PassStage stage) {
  // Freeing old slices takes a while, so hold on to them until the mutex is free again.
  const std::shared_ptr<const PublishedState> old = Read();
  const std::scoped_lock changing(change_mutex_);
  PublishedState next = *state_;
  Version& latest = next.held ? next.held->version : next.current;
  const bool is_latest = latest.timetable == version.timetable;
  latest = {latest.timetable, version.labels, version.fresh, version.cut,
            is_latest ? version.guide : nullptr};
  latest.fresh.Remove(changed_in_pass_);

  if (stage != PassStage::kGuided) {
    if (is_latest) Unhold(next);
    if (next.held && version.timetable->sequence() >= next.current.timetable->sequence()) {
      next.current = version;
      next.held->until = hold_of_pass_;
    }
    // Labels alone answer from these two, so they need not keep a guide in memory.
    next.recent = {version, backlog_of_pass_};
    next.recent.version.guide = nullptr;
  }
  if (stage == PassStage::kWhole) next.whole = next.recent;
  // Its slices would stay in memory for as long as the feed outruns the labels.
  if (next.pause == LabelPause::kFeedTooFast && stage == PassStage::kShown) {
    next.whole.version = {.timetable = next.whole.version.timetable};
  }
  Publish(std::move(next));
}

void VersionStore::EndPass(LabelPause pause) {
  const std::scoped_lock changing(change_mutex_);
  if (state_->pause == pause) return;
  PublishedState next = *state_;
  next.pause = pause;
  Publish(std::move(next));
}

void VersionStore::Expect(absl::Time free_from, absl::Duration needs) {
  const std::scoped_lock changing(change_mutex_);
  free_from_ = free_from;
  needs_ = needs;
}

void VersionStore::Publish(PublishedState state) {
  auto swapped = std::make_shared<const PublishedState>(std::move(state));
  {
    const std::scoped_lock lock(lock_);
    state_.swap(swapped);
  }
  published_.notify_all();
}

bool VersionStore::Await(const std::function<bool(const PublishedState&)>& done,
                         absl::Duration timeout, const std::stop_token& stop) {
  // An infinite duration would overflow the clock's arithmetic.
  const auto limit = absl::ToChronoNanoseconds(std::min(timeout, absl::Hours(24 * 365)));
  std::unique_lock lock(change_mutex_);
  ShowHeld(absl::Now());
  return published_.wait_for(lock, stop, limit, [&] { return done(*state_); });
}

}  // namespace hubline
