// Why a trip update was refused, or what was mended in it. docs/realtime.md explains each reason.
#pragma once

#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace hubline {

// The numbers may change from release to release. The names that NameOf gives do not.
enum class UpdateReason : uint8_t {
  // The update was refused.
  kMalformed,
  kUnknownRelationship,
  kUnknownTrip,
  kUnknownRoute,
  kNoSuchRun,
  kAmbiguousRun,
  kContradictoryRun,
  kNoUsableCalls,
  kImplausibleTime,
  kDateOutOfRange,
  kRunFinished,
  kDuplicateUpdate,
  kOutdated,
  kOverLimit,

  // The update was repaired, and is in force.
  kTimesRunBackwards,
  kTimeIgnored,
  kMatchedByRoute,
  kSequenceDisagrees,
  kCallIgnored,
  kPropertyIgnored,
  kNothingStated,
};

inline constexpr int kUpdateReasonCount = static_cast<int>(UpdateReason::kNothingStated) + 1;

constexpr bool IsRefusal(UpdateReason reason) { return reason < UpdateReason::kTimesRunBackwards; }

// Such as "unknown_trip": fit for a metric label.
inline std::string_view NameOf(UpdateReason reason) {
  static constexpr std::string_view kNames[] = {
      "malformed",        "unknown_relationship", "unknown_trip",        "unknown_route",
      "no_such_run",      "ambiguous_run",        "contradictory_run",   "no_usable_calls",
      "implausible_time", "date_out_of_range",    "run_finished",        "duplicate_update",
      "outdated",         "over_limit",           "times_run_backwards", "time_ignored",
      "matched_by_route", "sequence_disagrees",   "call_ignored",        "property_ignored",
      "nothing_stated"};
  static_assert(std::size(kNames) == kUpdateReasonCount);
  return kNames[static_cast<int>(reason)];
}

// All texts are short, printable, valid UTF-8.
struct UpdateProblem {
  std::string trip_id;  // As the source spelled it. Empty if it gave none.
  UpdateReason reason = UpdateReason::kMalformed;
  std::string detail;
  std::string route_id;  // These two are as the source would spell them, or empty if unknown.
  std::string stop_id;

  friend bool operator==(const UpdateProblem&, const UpdateProblem&) = default;
};

// The call that a problem is about, as far as its update names one.
struct BlamedCall {
  std::optional<uint32_t> stop_sequence;
  std::string stop_id;
};

// What is wrong with one trip update, gathered while it is matched.
class Findings {
 public:
  // Replaces any repairs. Returns nullopt, so that a caller can `return findings.Refuse(...)`.
  std::nullopt_t Refuse(UpdateReason reason, std::string detail) {
    details_.clear();
    details_[reason] = std::move(detail);
    return std::nullopt;
  }

  // The first repair of each kind stands for the rest.
  void Repair(UpdateReason reason, std::string detail, BlamedCall call = {}) {
    if (details_.contains(reason)) return;
    details_[reason] = std::move(detail);
    calls_[reason] = std::move(call);
  }

  // A refusal for want of calls or times blames the first that was left out.
  BlamedCall CallOf(UpdateReason reason) const {
    if (reason == UpdateReason::kNoUsableCalls) reason = UpdateReason::kCallIgnored;
    if (reason == UpdateReason::kImplausibleTime) reason = UpdateReason::kTimeIgnored;
    const auto known = calls_.find(reason);
    return known == calls_.end() ? BlamedCall() : known->second;
  }

  bool Has(UpdateReason reason) const { return details_.contains(reason); }

  // One refusal, or any number of repairs.
  const std::map<UpdateReason, std::string>& details() const { return details_; }

 private:
  std::map<UpdateReason, std::string> details_;
  std::map<UpdateReason, BlamedCall> calls_;
};

}  // namespace hubline
