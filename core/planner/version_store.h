// The current version of the timetable and its labels, behind a reader-writer lock.
//
// Readers take the lock shared, only to copy a pointer. An update and the label worker
// take turns on a second mutex, prepare the next state off the lock, and take it
// exclusively only to swap the pointer.
//
// Invariants:
//  1. A published state never changes. It lives for as long as a reader holds it.
//  2. A version's labels are right, for its timetable, for every journey that lies inside one
//     interval of its `fresh` set.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <stop_token>
#include <vector>

#include "absl/time/time.h"
#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

class StopLabels;

struct LabelSize {
  int64_t entries = 0;
  int64_t bytes = 0;
};

// Published labels, as questions see them, whichever way they are repaired. Immutable.
class LabelIndex {
 public:
  explicit LabelIndex(LabelSize size) : size_(size) {}
  virtual ~LabelIndex() = default;

  // The journeys with at least one ride that answer `search`, or nothing if the labels cannot vouch
  // for an answer. They match `timetable` throughout `fresh`, which holds the time asked.
  virtual std::optional<std::vector<Journey>> Answer(const Timetable& timetable, Interval fresh,
                                                     const Search& search) const = 0;

  // Null unless they come from the sweep.
  virtual const StopLabels* swept() const { return nullptr; }

  // With the event labels that the label worker keeps, if any, but not its graph.
  LabelSize size() const { return size_; }

 private:
  LabelSize size_;
};

struct Version {
  std::shared_ptr<const Timetable> timetable;
  std::shared_ptr<const LabelIndex> labels;  // May be null while `fresh` is empty.
  IntervalSet fresh;
  std::optional<Time> cut;  // Where the labels end, if label_memory allows them no further.
};

// The updates that a version lacks.
struct Backlog {
  absl::Time first_applied;   // Here.
  absl::Time first_received;  // By any server, so perhaps long before that.
};

struct PublishedState {
  Version current;

  // The last version that the label worker finished with, for questions that allow staleness.
  Version labelled;

  // Absent while `labelled` has the current timetable.
  std::optional<Backlog> backlog;
};

class VersionStore {
 public:
  explicit VersionStore(std::shared_ptr<const Timetable> timetable);

  std::shared_ptr<const PublishedState> Read() const;

  // Publishes the new timetable at once, with what changes no longer fresh. Returns the sequence
  // number that includes the changes.
  uint64_t Apply(const TimetableChanges& changes, absl::Time now);

  // Counts the updates so far as received long ago, so that no older version passes for recent.
  void BackdateUpdates();

  // Only once the label worker has stopped.
  void DropLabels();

  // The label worker takes the current version, and publishes better labels for that same timetable
  // once or more. Whatever changes meanwhile stays stale in the current version. The `finished`
  // version becomes the labelled one.
  Version BeginPass();
  void PublishLabels(const Version& version, bool finished);

  // Waits until the state satisfies `done`, and returns whether it did.
  bool Await(const std::function<bool(const PublishedState&)>& done, absl::Duration timeout,
             const std::stop_token& stop = {}) const;

 private:
  void Publish(PublishedState state);

  mutable std::shared_mutex lock_;
  std::shared_ptr<const PublishedState> state_;  // Written under both mutexes, read under either.

  mutable std::mutex change_mutex_;
  mutable std::condition_variable_any published_;
  IntervalSet changed_in_pass_;
  std::optional<Backlog> backlog_of_pass_;
};

}  // namespace hubline
