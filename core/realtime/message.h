// A GTFS-Realtime message in its publisher's own terms: plain records, with nothing checked. Text
// may be any bytes, and empty text is an absent field. An enum may hold a value that has no name.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/realtime/notice_records.h"
#include "core/realtime/trip_descriptor.h"
#include "core/timetable/run_mark.h"

namespace hubline {

// The values of these three are those on the wire, and they hold unknown ones too.
// NOLINTBEGIN(performance-enum-size)
enum class Incrementality : int32_t { kFullDataset = 0, kDifferential = 1 };

enum class CallRelationship : int32_t {
  kScheduled = 0,
  kSkipped = 1,
  kNoData = 2,
  kUnscheduled = 3,
};

enum class WheelchairAccess : int32_t { kNoValue = 0, kUnknown = 1, kYes = 2, kNo = 3 };
// NOLINTEND(performance-enum-size)

// Instants are in seconds since 1970, and 0 means that none is given.
struct StopTimeEvent {
  std::optional<int32_t> delay;
  int64_t time = 0;
  int64_t scheduled_time = 0;

  friend bool operator==(const StopTimeEvent&, const StopTimeEvent&) = default;
};

struct StopTimeUpdate {
  std::optional<uint32_t> stop_sequence;
  std::string stop_id;
  StopTimeEvent arrival;
  StopTimeEvent departure;
  CallRelationship relationship = CallRelationship::kScheduled;
  std::string assigned_stop_id;
  std::optional<int32_t> pickup_type;
  std::optional<int32_t> drop_off_type;
  std::string headsign;

  friend bool operator==(const StopTimeUpdate&, const StopTimeUpdate&) = default;
};

// The first three name the copy that a DUPLICATED update makes. Where the id repeats that of the
// update's own trip, the update is about a run that another source has added.
struct TripProperties {
  std::string trip_id;
  std::string start_date;
  std::string start_time;
  std::string headsign;
  std::string short_name;

  friend bool operator==(const TripProperties&, const TripProperties&) = default;
};

struct TripUpdate {
  TripDescriptor trip;
  std::vector<StopTimeUpdate> calls;
  std::optional<int32_t> delay;
  uint64_t timestamp = 0;
  TripProperties properties;
  WheelchairAccess wheelchair = WheelchairAccess::kNoValue;  // That of its vehicle.

  // No part of GTFS-Realtime: the run that it named when it came. See MarkUpdate.
  std::optional<RunMark> mark;

  friend bool operator==(const TripUpdate&, const TripUpdate&) = default;
};

// Whether an update makes a run that the schedule lacks.
inline bool AddsRun(const TripUpdate& update) {
  const TripRelationship relationship = update.trip.relationship;
  return relationship == TripRelationship::kAdded || relationship == TripRelationship::kNew ||
         relationship == TripRelationship::kDuplicated;
}

inline bool Cancels(const TripUpdate& update) {
  return update.trip.relationship == TripRelationship::kCanceled ||
         update.trip.relationship == TripRelationship::kDeleted;
}

struct StopSelector {
  std::optional<uint32_t> stop_sequence;
  std::string stop_id;

  friend bool operator==(const StopSelector&, const StopSelector&) = default;
};

// The calls from `first` to `last` give way to the replacement stops. With no last, none does.
struct Modification {
  StopSelector first;
  std::optional<StopSelector> last;
  int32_t delay = 0;  // Of all the calls after them.
  std::vector<std::string> replacement_stop_ids;

  friend bool operator==(const Modification&, const Modification&) = default;
};

// A detour.
struct TripModifications {
  std::vector<std::string> trip_ids;
  std::vector<std::string> start_times;
  std::vector<std::string> service_dates;
  std::vector<Modification> modifications;

  // No part of GTFS-Realtime: a run of each trip that it named when it came. See MarkOrFollow.
  std::vector<RunMark> marks;

  friend bool operator==(const TripModifications&, const TripModifications&) = default;
};

// No part of GTFS-Realtime: how an entity that is in force came.
struct Receipt {
  Time sent_at = 0;  // Its message's timestamp.
  Time received_at = 0;
  bool expired = false;  // Its source has been silent since, so its times no longer count.

  friend bool operator==(const Receipt&, const Receipt&) = default;
};

// A bare deletion has nothing but its id.
struct FeedEntity {
  std::string id;
  bool is_deleted = false;
  std::optional<TripUpdate> trip_update;
  std::optional<TripModifications> trip_modifications;
  Receipt receipt;  // Only in a saved source.
  std::optional<Alert> alert;
  std::optional<VehiclePosition> vehicle;

  friend bool operator==(const FeedEntity&, const FeedEntity&) = default;
};

struct FeedHeader {
  Incrementality incrementality = Incrementality::kFullDataset;
  uint64_t timestamp = 0;  // With none, the time of receipt stands in.
  std::string feed_version;

  friend bool operator==(const FeedHeader&, const FeedHeader&) = default;
};

struct FeedMessage {
  FeedHeader header;
  std::vector<FeedEntity> entities;

  friend bool operator==(const FeedMessage&, const FeedMessage&) = default;
};

}  // namespace hubline
