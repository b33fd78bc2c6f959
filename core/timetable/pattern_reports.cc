#include "core/timetable/pattern_reports.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/timetable/reported_times.h"

namespace hubline {
namespace {

bool IsRepeat(const CallDelay& delay, const RunDelays& known, const Prediction* prediction) {
  return std::ranges::any_of(known, [&](const CallDelay& other) {
    return other.position == delay.position && other.seconds == delay.seconds &&
           (prediction == nullptr || !IsOlder(other, *prediction));
  });
}

bool IsRepeat(const Prediction& prediction, const Prediction& known, const RunDelays& delays) {
  const auto content = [](const Prediction& of) {
    return std::tie(of.status, of.calls, of.replaces_calls, of.headsign, of.wheelchair, of.stated,
                    of.gives_way, of.call_headsigns);
  };
  return content(prediction) == content(known) &&
         std::ranges::all_of(delays, [&](const CallDelay& delay) {
           return IsOlder(delay, prediction) == IsOlder(delay, known);
         });
}

}  // namespace

void PatternReports::Record(const Schedule& schedule, const Delay& delay) {
  const StartIndex start = delay.run.start;
  switch (delay.action) {
    case ReportAction::kDelay:
      if (IsRepeat(delay.call, DelaysOf(start), PredictionOf(start))) break;
      AddDelay(schedule.TripOf(start), delay.call, delays[start]);
      break;
    case ReportAction::kSkip:
      skipped[start].insert(delay.call.position);
      break;
    case ReportAction::kCancel:
      cancelled.insert(start);
      break;
    case ReportAction::kWithdraw:
      delays.erase(start);
      skipped.erase(start);
      cancelled.erase(start);
      break;
  }
}

void PatternReports::Predict(StartIndex start, std::shared_ptr<const Prediction> prediction) {
  const Prediction* known = PredictionOf(start);
  if (!prediction) {
    predictions.erase(start);
  } else if (known == nullptr || !IsRepeat(*prediction, *known, DelaysOf(start))) {
    predictions[start] = std::move(prediction);
  }
}

const RunDelays& PatternReports::DelaysOf(StartIndex start) const {
  static const RunDelays on_time;
  const auto found = delays.find(start);
  return found == delays.end() ? on_time : found->second;
}

const Prediction* PatternReports::PredictionOf(StartIndex start) const {
  const auto found = predictions.find(start);
  return found == predictions.end() ? nullptr : found->second.get();
}

RunStatus PatternReports::StatusOf(StartIndex start) const {
  const Prediction* prediction = PredictionOf(start);
  if (prediction != nullptr && prediction->status != RunStatus::kRunning) return prediction->status;
  return cancelled.contains(start) ? RunStatus::kCancelled : RunStatus::kRunning;
}

Provision PatternReports::WheelchairOf(const Schedule& schedule, StartIndex start) const {
  const Prediction* prediction = PredictionOf(start);
  return prediction != nullptr && prediction->wheelchair ? *prediction->wheelchair
                                                         : schedule.TripOf(start).wheelchair;
}

LiveCalls PatternReports::CallsOf(const Schedule& schedule, const Run& run) const {
  const Prediction* prediction = PredictionOf(run.start);
  const bool has_calls = prediction != nullptr && !prediction->calls.empty();
  if (has_calls && prediction->replaces_calls) return prediction->calls;

  LiveCalls calls = has_calls ? prediction->calls : ScheduledCalls(schedule, run);
  if (const RunDelays& reported = DelaysOf(run.start); !reported.empty()) {
    ApplyReportedDelays(reported, has_calls ? prediction : nullptr, calls);
  }
  if (const auto skips = skipped.find(run.start); skips != skipped.end()) {
    for (const int position : skips->second) calls[position].skipped = true;
  }
  return calls;
}

}  // namespace hubline
