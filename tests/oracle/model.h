// A network with its reports, predictions and added runs, as docs/answers.md defines it.
//
// The oracle borrows core's plain records and none of its logic, so that a fault in the engines
// cannot hide by being on both sides of a comparison. Const methods are safe on any thread.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "core/feed/feed.h"
#include "core/timetable/closures.h"
#include "core/timetable/delays.h"
#include "core/timetable/live_run.h"
#include "core/walk/stop_links.h"
#include "tests/oracle/service_dates.h"
#include "tests/oracle/walks.h"

namespace hubline::oracle {

// A run that operates.
struct ExpectedRun {
  std::optional<RunName> name;  // Absent for an added run.
  RouteIndex route;
  LiveCalls calls;
  std::optional<TripIndex> trip;  // Of an added run, only if it keeps that trip's headway.
  Provision wheelchair = Provision::kUnknown;
  Provision bikes = Provision::kUnknown;

  Vehicle vehicle() const { return {route, trip}; }
};

// Going by the call alone, and not by its place in the run.
inline bool PicksUp(const LiveCall& call) {
  return !call.skipped && call.pickup != BoardingRule::kNone;
}
inline bool DropsOff(const LiveCall& call) {
  return !call.skipped && call.drop_off != BoardingRule::kNone;
}

// TimetableChanges with runs by name. An absent value removes what was there.
struct Update {
  std::vector<DelayReport> reports;
  std::vector<std::pair<RunName, std::optional<Prediction>>> predictions;
  std::vector<std::pair<AddedRunName, std::optional<AddedRun>>> added_runs;
};

class Model {
 public:
  // A step-free model is for the questions that need a wheelchair.
  Model(Feed feed, ChangeOptions options, bool step_free = false);

  // What these are given must be valid.
  void Report(const DelayReport& report);
  void Apply(const Update& update);

  // Takes the place of all closures. It reads their routes, trips, dates and start times.
  void Close(std::vector<std::pair<Closure, Interval>> closures) {
    closures_ = std::move(closures);
  }

  const Feed& feed() const { return feed_; }
  const Ground& ground() const { return ground_; }
  bool step_free() const { return step_free_; }

  // Whether some trip of the schedule can be boarded there, or else be left.
  bool IsServed(StopIndex platform, bool for_boarding) const {
    return served_.contains({platform, for_boarding});
  }

  const std::map<RunName, Prediction>& predictions() const { return predictions_; }
  const std::map<AddedRunName, AddedRun>& added_runs() const { return added_runs_; }

  // Of a run that the schedule has. The result points into this.
  LiveRun Describe(const RunName& name) const;

  // Nothing if there is no such run, or it is cancelled.
  std::optional<ExpectedRun> FindRun(const RunName& name) const;
  std::optional<ExpectedRun> FindAddedRun(const AddedRunName& name) const;

  // The runs that are under way at some time from `first` to `last`.
  std::vector<ExpectedRun> RunsBetween(Time first, Time last) const;

  bool CanStaySeated(const ExpectedRun& from, const ExpectedRun& to) const;

  // For the ends of a journey. A platform is 0 seconds from itself.
  std::optional<Seconds> Walk(StopIndex from, StopIndex to) const;

  // The shortest walk from any platform of one place to any platform of another.
  std::optional<Seconds> ShortestWalk(StopIndex from_place, StopIndex to_place) const;

  bool SharePlatform(StopIndex place, StopIndex other_place) const;

  // By the platform that they lead to. No change leads to any other.
  const std::map<StopIndex, Interchange>& ChangesFrom(StopIndex platform) const {
    return changes_[platform];
  }

  // Nothing if there is no such change.
  std::optional<Seconds> ChangeTime(StopIndex from, const Vehicle& arriving, StopIndex to,
                                    const Vehicle& leaving) const;

 private:
  // Calls are named by position.
  struct Reports {
    std::map<size_t, CallDelay> delays;
    std::set<size_t> skipped;
    bool cancelled = false;
  };

  void Predict(const RunName& name, const std::optional<Prediction>& prediction);

  // Skips the closed calls, and returns whether the whole run is closed.
  bool ApplyClosures(LiveRun& run, Date date) const;

  Feed feed_;
  Ground ground_;
  bool step_free_;
  std::set<std::pair<StopIndex, bool>> served_;
  IndexedVector<StopIndex, std::vector<StopIndex>> platforms_;
  IndexedVector<StopIndex, std::map<StopIndex, Seconds>> walks_;
  IndexedVector<StopIndex, std::map<StopIndex, Interchange>> changes_;
  std::map<RunName, Reports> reports_;
  std::map<RunName, Prediction> predictions_;
  std::map<AddedRunName, AddedRun> added_runs_;
  std::vector<std::pair<Closure, Interval>> closures_;
};

}  // namespace hubline::oracle
