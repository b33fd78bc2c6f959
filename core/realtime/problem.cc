#include "core/realtime/problem.h"

#include <iterator>

namespace hubline {

std::string_view NameOf(UpdateReason reason) {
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

}  // namespace hubline
