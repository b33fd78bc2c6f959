// One version of the live timetable: a fixed schedule, with reports, predictions and closures over
// it.
//
// A Timetable is immutable and safe to share between threads. An update makes a new one, which
// shares all that did not change.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "core/feed/interval_set.h"
#include "core/timetable/delays.h"
#include "core/timetable/live_run.h"
#include "core/timetable/schedule.h"
#include "core/timetable/service_day.h"

namespace hubline {

class DayCache;
class Timetable;

// One update. Whatever it does not name stays as it is.
struct TimetableChanges {
  std::vector<Delay> delays;  // Applied in order.

  // Each takes the place of the run's prediction; null leaves it with none. The run is scheduled.
  std::vector<std::pair<Run, std::shared_ptr<const Prediction>>> predictions;

  // Each takes the place of the added run of that name; null removes it.
  std::vector<std::pair<AddedRunName, std::shared_ptr<const AddedRun>>> added_runs;

  // The result's sequence number is at least this, even if nothing else changes. It carries the
  // count over a restart or a new schedule.
  uint64_t least_sequence = 0;

  // What Timetable::LastActivity gave, carried over in the same way.
  std::map<Date, Time> last_activity;

  // If set, a planner goes by this and not by its clock, so that a replay has the same result. It
  // is 0 for state that is restored, whose age nobody knows.
  std::optional<Time> received_at;
  // Nobody waits for an acknowledgement, so a planner may show it later, with its labels.
  bool may_wait = false;

  // If not null, it takes the place of all closures.
  std::shared_ptr<const Closures> closures;
};

struct TimetableUpdate {
  std::shared_ptr<const Timetable> timetable;  // Null if the update changed nothing.

  // Holds the old and new time of each moved event, and every event of a run that went or came
  // back.
  IntervalSet changed;
};

class Timetable {
 public:
  // The bare schedule, with sequence number 0.
  explicit Timetable(std::shared_ptr<const Schedule> schedule);

  const Schedule& schedule() const { return *schedule_; }

  // Counts the updates that led to this version.
  uint64_t sequence() const { return sequence_; }

  // The service days that have events within `interval`, by date.
  ServiceDays DaysTouching(Interval interval) const;

  // The run is scheduled, or was added and is part of this version. The result points into this.
  LiveRun Describe(const Run& run) const;

  // Added runs have start indices beyond the schedule's, which hold for one version only.
  std::optional<Run> FindAddedRun(const AddedRunName& name) const;

  // The expected times of each of a run's calls, counted from its ServiceDay's start. For a
  // cancelled run, the times that its delays would give it.
  std::vector<CallTimes> ExpectedTimes(const Run& run) const;

  bool IsCancelled(const Run& run) const;

  const Closures& closures() const { return *closures_; }

  // The dates with any report, prediction or added run.
  std::set<Date> ReportedDates() const;

  // Refuses, with OutOfRange, the delays that would add one distant date too many.
  void AdmitDates(Time now, std::span<absl::StatusOr<Delay>> delays) const;

  // For each of those dates, the latest of its updates and of the events that it has ever had.
  std::map<Date, Time> LastActivity() const;

  // Reports that, applied in order to the bare schedule, put in force what is reported now.
  // Predictions and added runs are not among them.
  std::vector<DelayReport> ReportsInForce() const;

  // Delayed runs are those that are off their schedule, early or late, by a report or a prediction.
  // A cancelled run that has a reported delay counts in both.
  int64_t CountDelayedRuns() const;
  int64_t CountCancelledRuns() const;
  int64_t CountAddedRuns() const;

  // Only what really differs counts as changed. So that a server can run for months, the new
  // version forgets each date whose last event and last update both lie over two days before `now`.
  TimetableUpdate With(const TimetableChanges& changes, Time now) const;
  TimetableUpdate WithDelays(std::span<const Delay> delays, Time now) const;

 private:
  struct LiveDay {
    std::shared_ptr<const ServiceDay> day;
    Time last_activity = 0;
  };

  std::shared_ptr<const ServiceDay> Day(Date date) const;
  const PatternReports& ReportsAround(const Run& run) const;  // Those of its pattern and date.
  LiveRun DescribeAdded(const Run& run) const;
  LiveRun DescribeScheduled(const Run& run) const;
  void SetClosures(std::shared_ptr<const Closures> closures, IntervalSet& changed);
  void KeepDay(std::shared_ptr<const ServiceDay> day, Time active);
  void ForgetOldDays(Time now, IntervalSet& changed);

  std::shared_ptr<const Schedule> schedule_;
  std::shared_ptr<DayCache> scheduled_days_;
  std::shared_ptr<const Closures> closures_ = std::make_shared<Closures>();
  std::shared_ptr<DayCache> quiet_days_ = scheduled_days_;  // Those with nothing but the closures.
  std::map<Date, LiveDay> live_days_;
  uint64_t sequence_ = 0;
};

}  // namespace hubline
