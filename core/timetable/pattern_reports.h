// What has been said about one pattern's runs on one date, and what that adds up to for each.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "core/timetable/delays.h"
#include "core/timetable/live_run.h"

namespace hubline {

struct PatternReports {
  // No value in these is empty or null.
  std::map<StartIndex, RunDelays> delays;
  std::map<StartIndex, std::set<int>> skipped;  // By position.
  std::set<StartIndex> cancelled;
  std::map<StartIndex, std::shared_ptr<const Prediction>> predictions;

  // For these two, saying the same again changes nothing, not even the time at which it was said,
  // unless that makes it the newer of a report and a prediction. So a repeat needs no new version,
  // and predictions compare by pointer.
  void Record(const Schedule& schedule, const Delay& delay);
  void Predict(StartIndex start, std::shared_ptr<const Prediction> prediction);

  // Empty for a run with no reported delay.
  const RunDelays& DelaysOf(StartIndex start) const;
  const Prediction* PredictionOf(StartIndex start) const;

  // A cancellation stands, whoever made it.
  RunStatus StatusOf(StartIndex start) const;

  Provision WheelchairOf(const Schedule& schedule, StartIndex start) const;

  // The prediction's, or else the schedule's, with the reported delays and skips laid over them.
  LiveCalls CallsOf(const Schedule& schedule, const Run& run) const;

  friend bool operator==(const PatternReports&, const PatternReports&) = default;
};

}  // namespace hubline
