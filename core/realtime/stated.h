// Reading the parts of a trip update that may hold anything.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/feed/time.h"
#include "core/realtime/limits.h"
#include "core/realtime/message.h"
#include "core/realtime/problem.h"
#include "core/text/printable.h"
#include "core/timetable/delays.h"

namespace hubline {

inline bool IsPlausible(int64_t time) {
  return time >= kFirstPlausibleTime && time <= kLastPlausibleTime;
}

// A source's text, fit to keep and to send on: its first kLongestRealtimeText bytes, escaped as
// Printable does if they are not UTF-8.
inline std::string ValidText(std::string_view text) {
  text = text.substr(0, kLongestRealtimeText);
  return IsUtf8(text) ? std::string(text) : Printable(text);
}

// The times beside SKIPPED and NO_DATA are no predictions.
inline bool IsTimed(const StopTimeUpdate& call) {
  return call.relationship != CallRelationship::kSkipped &&
         call.relationship != CallRelationship::kNoData;
}

// The first instant that is predicted for a call, if it is plausible.
inline std::optional<Time> AbsoluteTime(const StopTimeUpdate& call) {
  if (!IsTimed(call)) return std::nullopt;
  if (IsPlausible(call.arrival.time)) return call.arrival.time;
  if (IsPlausible(call.departure.time)) return call.departure.time;
  return std::nullopt;
}

// By their sequence numbers if all have one, and otherwise as listed.
inline std::vector<const StopTimeUpdate*> InOrder(std::span<const StopTimeUpdate> updates) {
  std::vector<const StopTimeUpdate*> ordered;
  ordered.reserve(updates.size());
  bool numbered = true;
  for (const StopTimeUpdate& update : updates) {
    ordered.push_back(&update);
    numbered &= update.stop_sequence.has_value();
  }
  if (numbered) std::ranges::stable_sort(ordered, {}, &StopTimeUpdate::stop_sequence);
  return ordered;
}

// Two stated times that run backwards by more than this are no small disagreement: one is wrong.
inline constexpr Seconds kMostBacktracking = kHour;

// A feed that is exactly an hour early has missed a change of the clocks.
inline bool IsCredible(int64_t delay, const DelayBounds& bounds) {
  return delay >= -bounds.max_early && delay <= bounds.max_late && delay != -kHour;
}

// For an update of which nothing is left once its implausible times have gone.
inline std::nullopt_t RefuseForItsTimes(Findings& findings) {
  return findings.Refuse(UpdateReason::kImplausibleTime,
                         findings.details().at(UpdateReason::kTimeIgnored));
}

// For a message: the fields that name the call.
inline std::string NameOf(const StopTimeUpdate& call) {
  if (!call.stop_sequence) return absl::StrCat("stop_id ", Quote(call.stop_id));
  return absl::StrCat("stop_sequence ", *call.stop_sequence,
                      call.stop_id.empty() ? "" : ", stop_id " + Quote(call.stop_id));
}

inline BlamedCall Blame(const StopTimeUpdate& call) { return {call.stop_sequence, call.stop_id}; }

// On failure, these two record the refusal in `findings`.
inline std::optional<Date> ReadStartDate(std::string_view text, Findings& findings) {
  if (const std::optional<Date> date = ParseDate(text)) return date;
  return findings.Refuse(UpdateReason::kMalformed,
                         absl::StrCat("start_date ", Quote(text), ": must be YYYYMMDD"));
}

inline std::optional<Seconds> ReadStartTime(std::string_view text, Findings& findings) {
  if (const std::optional<Seconds> time = ParseTimeOfDay(text)) return time;
  return findings.Refuse(UpdateReason::kMalformed,
                         absl::StrCat("start_time ", Quote(text), ": must be HH:MM:SS"));
}

}  // namespace hubline
