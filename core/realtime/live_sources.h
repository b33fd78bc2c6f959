// What all the realtime sources say, settled into one statement for each run.
//
// For one thread at a time. It reads no clock, so the same calls always give the same results.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/realtime/source_state.h"
#include "core/timetable/timetable.h"

namespace hubline {

class LiveSources {
 public:
  LiveSources(std::shared_ptr<const Schedule> schedule, DelayBounds bounds,
              SourceLimits limits = {});

  // Fails as Admit does. A message that fails or is ignored leaves its source as it was.
  absl::StatusOr<MessageOutcome> Push(const Delivery& delivery, FeedMessage message);

  // Takes back the source's times. What it has cancelled or closed stands until the run is over.
  // Fails with NotFound.
  absl::Status Expire(std::string_view source);

  // Forgets the runs that ended over kFinishedRunRetention before `now`.
  void DropFinished(Time now);

  // What a timetable that has taken all earlier changes needs, to be up to date. Its cost goes by
  // what has changed.
  TimetableChanges TakeChanges();

  // The as_of of the run's prediction in the last changes taken, or 0.
  Time PredictedAt(const Run& run) const;

  // The runs that any source has added under this id, as the schedule would spell it.
  std::map<AddedRunName, std::shared_ptr<const AddedRun>> AddedRunsOf(
      const std::string& trip_id) const;

  std::vector<SourceStatus> Statuses() const;  // By name.

  // Restore takes the place of all sources, and keeps the statements that match this schedule.
  std::vector<SavedSource> Save() const;
  void Restore(std::vector<SavedSource> saved);

 private:
  struct Source {
    SourceStatus status;
    SourceState state;
  };

  std::vector<Source>::iterator Find(std::string_view name);
  void Enlist(Source source);
  void Remove(std::vector<Source>::iterator source);
  void Silence(Source& source) const;
  SourceStatus StatusOf(const Source& source) const;

  std::shared_ptr<const Schedule> schedule_;
  DelayBounds bounds_;
  SourceLimits limits_;
  std::vector<Source> sources_;  // In the order of their last messages.
  std::map<RunKey, RunState> taken_;
  std::set<RunKey> tied_;       // Those that a new order of the sources could change.
  std::set<RunKey> unsettled_;  // Besides those that the sources list.
};

}  // namespace hubline
