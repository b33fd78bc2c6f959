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
//  3. An update that may wait can be held back until its labels are ready. Any other shows at once,
//     with all that was held. The sequence number that is shown never falls.
#pragma once

#include <array>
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
#include "core/planner/options.h"
#include "core/timetable/timetable.h"

namespace hubline {

class StopLabels;
struct Guide;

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
  std::shared_ptr<const Guide> guide;  // Null, or for this timetable.
};

// The updates that a version lacks.
struct Backlog {
  absl::Time first_applied;   // Here.
  absl::Time first_received;  // By any server, so perhaps long before that.
};

struct LabelledVersion {
  Version version;
  std::optional<Backlog> backlog;  // Absent while it has the latest timetable.
};

struct HeldVersion {
  Version version;
  absl::Time until;  // On the system's clock.
};

struct PublishedState {
  const Version& latest() const { return held ? held->version : current; }

  Version current;
  std::optional<HeldVersion> held;
  // For questions that allow staleness: the version that last got any labels, and the last that got
  // them over the whole extent.
  LabelledVersion recent;
  LabelledVersion whole;
  LabelPause pause = LabelPause::kNone;
};

// How far the label worker has come with a version.
enum class PassStage : uint8_t {
  kGuided,  // It may still be held.
  kShown,   // It has what "leave now" will get.
  kWhole,
};

class VersionStore {
 public:
  explicit VersionStore(std::shared_ptr<const Timetable> timetable);

  // Also shows a held version whose time is up.
  std::shared_ptr<const PublishedState> Read();

  // Makes the new timetable, with what changes no longer fresh, and returns its sequence number. It
  // is held for up to `longest_hold` if the worker expects to be ready by then.
  uint64_t Apply(const TimetableChanges& changes, absl::Time now, absl::Duration longest_hold);

  // Shows the held version, unless the current one has at least this sequence number.
  void Show(uint64_t sequence);

  // Counts the updates so far as received long ago, so that no older version passes for recent.
  void BackdateUpdates();

  // Only once the label worker has stopped.
  void DropLabels();

  // The label worker takes the latest version, and publishes better labels for that same timetable
  // once or more. Whatever changes meanwhile stays stale in the later versions.
  HeldVersion BeginPass();
  void PublishLabels(const Version& version, PassStage stage);
  void EndPass(LabelPause pause);
  // The worker is free from this time, and then needs this long to make a version worth showing.
  void Expect(absl::Time free_from, absl::Duration needs);

  // Waits until the state satisfies `done`, and returns whether it did.
  bool Await(const std::function<bool(const PublishedState&)>& done, absl::Duration timeout,
             const std::stop_token& stop = {});

 private:
  // These need change_mutex_.
  void Publish(PublishedState state);
  void ShowHeld(absl::Time if_due_by = absl::InfiniteFuture());

  std::shared_mutex lock_;
  std::shared_ptr<const PublishedState> state_;  // Written under both mutexes, read under either.

  std::mutex change_mutex_;
  std::condition_variable_any published_;
  IntervalSet changed_in_pass_;
  std::optional<Backlog> backlog_of_pass_;
  absl::Time hold_of_pass_;  // When the updates since the pass began must show.
  absl::Time free_from_;
  absl::Duration needs_ = absl::InfiniteDuration();
};

}  // namespace hubline
