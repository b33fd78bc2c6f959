// The alerts and vehicles of a GTFS-Realtime message, with nothing checked. Text may be any bytes,
// empty text is an absent field, and enums are the numbers on the wire.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/realtime/trip_descriptor.h"
#include "core/timetable/run_mark.h"

namespace hubline {

// In seconds since 1970. The end is no part of it, and 0 leaves a side open.
struct TimeRange {
  uint64_t start = 0;
  uint64_t end = 0;

  friend bool operator==(const TimeRange&, const TimeRange&) = default;
};

struct EntitySelector {
  std::string agency_id;
  std::string route_id;
  std::optional<int32_t> route_type;
  std::optional<uint32_t> direction_id;
  TripDescriptor trip;
  std::string stop_id;

  // No part of GTFS-Realtime: a run of the trip that it named when it came. See MarkSelector.
  std::optional<RunMark> mark;

  friend bool operator==(const EntitySelector&, const EntitySelector&) = default;
};

struct Translation {
  std::string text;
  std::string language;

  friend bool operator==(const Translation&, const Translation&) = default;
};

using Translations = std::vector<Translation>;

inline constexpr int32_t kNoServiceEffect = 1;

struct Alert {
  std::vector<TimeRange> active_periods;
  std::vector<TimeRange> communication_periods;
  std::vector<TimeRange> impact_periods;
  std::vector<EntitySelector> selectors;
  int32_t cause = 0;  // For these three, 0 means that none is given.
  int32_t effect = 0;
  int32_t severity = 0;
  Translations url;
  Translations header;
  Translations description;
  Translations cause_detail;
  Translations effect_detail;

  friend bool operator==(const Alert&, const Alert&) = default;
};

inline constexpr int32_t kStoppedAt = 1;

struct VehiclePosition {
  TripDescriptor trip;
  std::string id;
  std::string label;
  std::optional<float> latitude;
  std::optional<float> longitude;
  std::optional<float> bearing;
  std::optional<float> speed;
  std::optional<uint32_t> stop_sequence;
  std::string stop_id;
  std::optional<int32_t> status;
  uint64_t timestamp = 0;
  std::optional<int32_t> occupancy;
  std::optional<uint32_t> occupancy_percent;

  friend bool operator==(const VehiclePosition&, const VehiclePosition&) = default;
};

}  // namespace hubline
