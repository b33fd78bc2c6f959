// One trip update, from its source's terms into the timetable's.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <variant>

#include "core/realtime/feed_scope.h"
#include "core/realtime/message.h"
#include "core/realtime/problem.h"
#include "core/timetable/live_run.h"

namespace hubline {

using RunKey = std::variant<Run, AddedRunName>;

Date DateOf(const RunKey& run);

// What the timetable is told about a run. The one that fits its key is set.
struct RunState {
  std::shared_ptr<const Prediction> prediction;
  std::shared_ptr<const AddedRun> added;

  friend bool operator==(const RunState&, const RunState&) = default;  // Compares pointers.
};

// A run that the schedule lacks has a prediction too, of its own calls, so that what several
// sources say about it can be put together in the same way.
struct MatchedUpdate {
  RunKey run;
  std::shared_ptr<const Prediction> prediction;
  std::shared_ptr<const AddedRun> added;  // For such a run, with the calls of the prediction.

  // For a vehicle that keeps a headway: the expanded run that stood for it.
  std::optional<Run> slot;

  Time end = 0;       // The later of the run's scheduled and expected end.
  int64_t calls = 0;  // What it counts for against SourceLimits.
};

// `run` with the calls, headsign and vehicle of `prediction`. Null if that cancels it.
std::shared_ptr<const AddedRun> AddedRunOf(AddedRun run, const Prediction& prediction);

// `update` must have its timestamp. On failure, records the refusal in `findings`. Otherwise the
// calls keep the invariants of LiveCalls, and all text is valid UTF-8.
std::optional<MatchedUpdate> MatchUpdate(const FeedScope& scope, const TripUpdate& update,
                                         const Receipt& receipt, Findings& findings);

}  // namespace hubline
