#include "core/planner/version_store.h"

#include <algorithm>
#include <utility>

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

}  // namespace

VersionStore::VersionStore(std::shared_ptr<const Timetable> timetable) {
  const Version unlabelled{.timetable = std::move(timetable)};
  state_ = std::make_shared<PublishedState>(unlabelled, unlabelled);
}

std::shared_ptr<const PublishedState> VersionStore::Read() const {
  const std::shared_lock lock(lock_);
  return state_;
}

uint64_t VersionStore::Apply(const TimetableChanges& changes, absl::Time now) {
  const std::scoped_lock changing(change_mutex_);
  const TimetableUpdate update = state_->current.timetable->With(
      changes, changes.received_at.value_or(absl::ToUnixSeconds(now)));
  if (update.timetable) {
    PublishedState next = *state_;
    next.current.timetable = update.timetable;
    next.current.fresh.Remove(update.changed);
    AddToBacklog(changes, now, next.backlog);
    changed_in_pass_.Add(update.changed);
    AddToBacklog(changes, now, backlog_of_pass_);
    Publish(std::move(next));
  }
  return state_->current.timetable->sequence();
}

void VersionStore::BackdateUpdates() {
  const std::scoped_lock changing(change_mutex_);
  PublishedState next = *state_;
  for (std::optional<Backlog>* backlog : {&next.backlog, &backlog_of_pass_}) {
    if (*backlog) (*backlog)->first_received = absl::InfinitePast();
  }
  Publish(std::move(next));
}

void VersionStore::DropLabels() {
  const std::scoped_lock changing(change_mutex_);
  const Version unlabelled{.timetable = state_->current.timetable};
  Publish({unlabelled, unlabelled});
}

Version VersionStore::BeginPass() {
  const std::scoped_lock changing(change_mutex_);
  changed_in_pass_ = {};
  backlog_of_pass_.reset();
  return state_->current;
}

void VersionStore::PublishLabels(const Version& version, bool finished) {
  // Freeing old slices takes a while, so hold on to them until the mutex is free again.
  const std::shared_ptr<const PublishedState> old = Read();
  const std::scoped_lock changing(change_mutex_);
  PublishedState next = *state_;
  next.current.labels = version.labels;
  next.current.cut = version.cut;
  next.current.fresh = version.fresh;
  next.current.fresh.Remove(changed_in_pass_);
  if (finished) {
    next.labelled = version;
    next.backlog = backlog_of_pass_;
  }
  Publish(std::move(next));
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
                         absl::Duration timeout, const std::stop_token& stop) const {
  // An infinite duration would overflow the clock's arithmetic.
  const auto limit = absl::ToChronoNanoseconds(std::min(timeout, absl::Hours(24 * 365)));
  std::unique_lock lock(change_mutex_);
  return published_.wait_for(lock, stop, limit, [&] { return done(*state_); });
}

}  // namespace hubline
