// Why a trip update was refused, or what was mended in it. docs/realtime.md explains each reason.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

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
std::string_view NameOf(UpdateReason reason);

// Both texts are short, printable, valid UTF-8.
struct UpdateProblem {
  std::string trip_id;  // As the source spelled it. Empty if it gave none.
  UpdateReason reason = UpdateReason::kMalformed;
  std::string detail;

  friend bool operator==(const UpdateProblem&, const UpdateProblem&) = default;
};

}  // namespace hubline
