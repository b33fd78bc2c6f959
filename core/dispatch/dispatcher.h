// Applies every update to the planner, and swaps the schedule under them.
//
// All methods may be called from any thread. Updates take turns; a reader never waits for one.
//
// Invariants:
//  1. An update that has returned is part of every planner that planner() gives afterwards, as far
//     as that planner's schedule has the runs that it names. A poll may show up to publish_wait
//     later.
//  2. Sequence numbers never fall, across schedules too.
//  3. The live state and its sequence number depend only on the schedule and on the updates, with
//     their order and their stamps. So a log of them can be replayed, at any time and anywhere.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/notices/notice_sources.h"
#include "core/planner/planner.h"
#include "core/realtime/source_status.h"
#include "core/timetable/delays.h"

namespace hubline {

// All the live state, in its reporters' own terms, so that it outlasts a process and a schedule.
// Whoever stores one keeps the order of its lists.
struct Checkpoint {
  uint64_t sequence = 0;
  std::vector<DelayReport> reports;
  std::vector<SavedSource> sources;

  // When each service date was last updated or had an event, which decides when it is forgotten.
  std::map<Date, Time> last_updates;

  std::vector<SavedShelf> shelves;
};

struct ScheduleSwap {
  bool changed = false;  // False if the schedule has the fingerprint of the one being served.
  int64_t reports_kept = 0;
  int64_t reports_dropped = 0;  // The new schedule lacks their run or call.
  int64_t trip_updates_kept = 0;
  int64_t trip_updates_dropped = 0;
};

// What Planner::MatchDelays gave for some reports, on the schedule with this fingerprint.
struct ReportMatches {
  std::optional<uint64_t> fingerprint;
  std::vector<absl::StatusOr<Delay>> delays;
};

class Dispatcher {
 public:
  // Fails as Planner::Start does.
  static absl::StatusOr<std::unique_ptr<Dispatcher>> Start(std::shared_ptr<const Schedule> schedule,
                                                           PlannerOptions options);

  ~Dispatcher();

  // Hold on to one planner for the whole of a call: indices mean nothing in another's schedule.
  std::shared_ptr<const Planner> planner() const;

  struct Reported {
    DelayReceipt receipt;
    std::shared_ptr<const Planner> planner;  // The one that took them.
  };
  // Unless a report is accepted, nothing changes. `matches` spare it the matching, if they are for
  // the schedule that is being served.
  Reported ReportDelays(std::span<const DelayReport> reports, Time received_at,
                        ReportMatches matches = {});

  struct Pushed {
    MessageOutcome outcome;
    uint64_t sequence = 0;                   // Of the first version that includes the message.
    std::shared_ptr<const Planner> planner;  // The one that took it.
  };
  // Fails as Admit does. A message that fails or is ignored leaves its source as it was.
  absl::StatusOr<Pushed> PushRealtime(const Delivery& delivery, FeedMessage message);

  // What PushRealtime would do with a message, unless another update comes first. It waits for no
  // update. If the message would be applied, its trip updates get their marks, for the log.
  absl::StatusOr<Admission> PrepareRealtime(const Delivery& delivery, FeedMessage& message) const;

  // Takes back a source's times, and marks it expired until its next message. Returns the sequence
  // number. Fails with NotFound if no message of that source was applied.
  absl::StatusOr<uint64_t> ExpireSource(std::string_view source, Time now);

  // Drops a source's alerts that have no end. Returns the sequence number.
  uint64_t LapseAlerts(const std::string& source, Time now);

  // For after a replay; see Planner::BackdateUpdates.
  void BackdateUpdates();

  // Makes the sequence number at least this, and changes nothing else. A log that is replayed on
  // another schedule needs it to keep invariant 2.
  void RaiseSequence(uint64_t least);

  // By name.
  std::vector<SourceStatus> Sources() const;
  // The same as of the version that questions see, which is earlier while a poll is held back.
  std::vector<SourceStatus> ShownSources() const;

  // The latest alerts and vehicles. Never null.
  std::shared_ptr<const Notices> notices() const;

  // Updates wait while the state is copied.
  Checkpoint Save() const;

  // Puts a saved state in force, as far as this schedule has its runs, and counts what was kept.
  // Fails with FailedPrecondition if there was an update already.
  absl::StatusOr<ScheduleSwap> Restore(Checkpoint checkpoint);

  // Starts a planner on `schedule`, matches the live state to it, and swaps. Updates wait only
  // during the matching. The scan answers until the new labels are built.
  absl::StatusOr<ScheduleSwap> ReplaceSchedule(std::shared_ptr<const Schedule> schedule);

  // The same, but with `state` in place of the live state, and on any schedule. Its sequence number
  // is taken as it is, so invariant 2 is the caller's to keep.
  absl::StatusOr<ScheduleSwap> Reset(std::shared_ptr<const Schedule> schedule, Checkpoint state);

 private:
  struct Realtime;

  Dispatcher(PlannerOptions options, std::shared_ptr<Planner> planner,
             std::unique_ptr<Realtime> realtime);

  // Needs swap_mutex_. Without a state, it carries the live one over.
  absl::StatusOr<ScheduleSwap> SwapIn(std::shared_ptr<const Schedule> schedule,
                                      std::optional<Checkpoint> state);

  // These need update_mutex_.
  uint64_t Apply(TimetableChanges changes, Time received_at);  // Returns the sequence number.
  void PublishStatuses();
  Checkpoint CopyState() const;

  const PlannerOptions options_;
  std::mutex swap_mutex_;            // Held throughout a swap. Locks are taken in this order.
  mutable std::mutex update_mutex_;  // Held throughout an update.
  mutable std::shared_mutex planner_lock_;
  std::shared_ptr<Planner> planner_;        // Written under all three, read under any.
  std::unique_ptr<Realtime> realtime_;      // Under update_mutex_.
  std::vector<SourceStatus> statuses_;      // Written under the last two, read under either.
  std::shared_ptr<const Notices> notices_;  // The same.
  // The same. By the sequence number of a version that may not be shown yet: those before it.
  std::map<uint64_t, std::vector<SourceStatus>> earlier_statuses_;
};

}  // namespace hubline
