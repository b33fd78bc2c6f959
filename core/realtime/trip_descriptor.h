// How GTFS-Realtime names a run, with nothing checked. Empty text is an absent field.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace hubline {

// The values are those on the wire, and it holds unknown ones too.
enum class TripRelationship : int32_t {  // NOLINT(performance-enum-size)
  kScheduled = 0,
  kAdded = 1,
  kUnscheduled = 2,
  kCanceled = 3,
  kReplacement = 5,
  kDuplicated = 6,
  kDeleted = 7,
  kNew = 8,
};

struct TripDescriptor {
  std::string trip_id;
  std::string start_date;
  std::string start_time;
  TripRelationship relationship = TripRelationship::kScheduled;
  std::string route_id;
  std::optional<uint32_t> direction_id;
  bool modified = false;  // The first three come from modified_trip, which names a run on a detour.

  friend bool operator==(const TripDescriptor&, const TripDescriptor&) = default;
};

}  // namespace hubline
