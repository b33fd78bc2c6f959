// Reads the fields that requests have in common. Each error names the field and its value.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "core/feed/geometry.h"
#include "core/journey/question.h"
#include "core/planner/planner.h"
#include "core/timetable/delays.h"
#include "google/protobuf/duration.pb.h"
#include "google/protobuf/timestamp.pb.h"
#include "hubline/v1/place.pb.h"
#include "hubline/v1/query.pb.h"
#include "hubline/v1/run.pb.h"
#include "server/api/walks.h"

namespace hubline {

template <typename... Pieces>
absl::Status InvalidField(const Pieces&... pieces) {
  return absl::InvalidArgumentError(absl::StrCat(pieces...));
}

inline absl::Status MissingField(absl::string_view field) {
  return InvalidField(field, " is required");
}

std::string ShowTimestamp(const google::protobuf::Timestamp& time);

absl::StatusOr<absl::Duration> ReadWholeSeconds(absl::string_view field,
                                                const google::protobuf::Duration& message);

// A report with only its run filled in. Checks the form alone.
absl::StatusOr<DelayReport> ReadRun(absl::string_view field, const v1::Run& run);

// What v1::QueryOptions says.
struct AskedOptions {
  Limits limits;
  Walking walking;
  Restrictions restrictions;
  PlanOptions plan;
  LegDetails details;
};

enum class Round : uint8_t { kDown, kUp };

// After a fault it goes on with harmless values, and keeps the first fault.
class RequestReader {
 public:
  using Ids = google::protobuf::RepeatedPtrField<std::string>;

  // `schedule` must outlive this. `now` is when a question with no time leaves.
  explicit RequestReader(const Schedule& schedule, Time now = 0) : schedule_(schedule), now_(now) {}

  StopIndex ReadStop(absl::string_view field, const std::string& id);
  RouteIndex ReadRoute(absl::string_view field, const std::string& id);
  Place ReadPlace(absl::string_view field, const v1::Place& place);
  Time ReadTime(absl::string_view field, bool present, const google::protobuf::Timestamp& time,
                Round round);
  Time ReadDeparture(absl::string_view field, bool present,
                     const google::protobuf::Timestamp& time) {
    return present ? ReadTime(field, present, time, Round::kUp) : now_;
  }
  AskedOptions ReadOptions(const v1::QueryOptions& options, const Limits& defaults);
  std::string ReadLanguage(absl::string_view field, const std::string& tags);
  Box ReadBox(absl::string_view field, const v1::Box& message);

  // `walking` with the fields that the message sets.
  Walking ReadWalking(absl::string_view field, const v1::Walking& message, Walking walking);
  double ReadNumber(absl::string_view field, double value, double least, double most);

  // In whole seconds.
  Seconds ReadLength(absl::string_view field, const google::protobuf::Duration& message,
                     Seconds least, Seconds most);

  // Each list may have at most `most` items.
  std::vector<StopIndex> ReadStops(absl::string_view field, const Ids& ids, size_t most);
  std::vector<RouteIndex> ReadRoutes(absl::string_view field, const Ids& ids, size_t most);
  std::vector<AgencyIndex> ReadAgencies(absl::string_view field, const Ids& ids, size_t most);
  std::vector<Mode> ReadModes(absl::string_view field,
                              const google::protobuf::RepeatedField<int>& numbers, size_t most);
  std::vector<Place> ReadPlaces(absl::string_view field,
                                const google::protobuf::RepeatedPtrField<v1::Place>& places,
                                size_t most);

  void Refuse(const absl::Status& fault) { status_.Update(fault); }
  const absl::Status& status() const { return status_; }

 private:
  absl::Duration Within(absl::string_view field, const absl::StatusOr<absl::Duration>& duration,
                        Seconds least, Seconds most);
  Limits ReadLimits(const v1::Limits& message, Limits limits);
  Restrictions ReadRestrictions(const v1::Restrictions& message);
  Need ReadNeed(absl::string_view field, v1::Need need);
  LegDetails ReadDetails(const v1::QueryOptions& options);

  // Calls `read` with the name of each item, such as "origins[2]", and the item, until a fault.
  template <typename Items, typename Read>
  auto ReadList(absl::string_view field, const Items& items, size_t most, Read read);

  template <typename I>
  I Found(absl::string_view field, const std::string& id, std::optional<I> index, const char* kind);

  const Schedule& schedule_;
  const Time now_;
  absl::Status status_;
};

}  // namespace hubline
