#include "io/realtime/feed_message.h"

#include <limits>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "gtfs_realtime/v1/feed.pb.h"
#include "io/realtime/decoded_size.h"
#include "io/realtime/notice_codec.h"

namespace hubline {
namespace {

namespace wire = gtfs_realtime::v1;

StopTimeEvent Read(const wire::StopTimeEvent& event) {
  return {If(event.has_delay(), event.delay()), event.time(), event.scheduled_time()};
}

StopTimeUpdate Read(const wire::StopTimeUpdate& call) {
  const wire::StopTimeProperties& properties = call.stop_time_properties();
  return {.stop_sequence = If(call.has_stop_sequence(), call.stop_sequence()),
          .stop_id = call.stop_id(),
          .arrival = Read(call.arrival()),
          .departure = Read(call.departure()),
          .relationship = static_cast<CallRelationship>(call.schedule_relationship()),
          .assigned_stop_id = properties.assigned_stop_id(),
          .pickup_type = If(properties.has_pickup_type(), properties.pickup_type()),
          .drop_off_type = If(properties.has_drop_off_type(), properties.drop_off_type()),
          .headsign = properties.stop_headsign()};
}

TripUpdate Read(const wire::TripUpdate& update) {
  const wire::TripProperties& properties = update.trip_properties();
  TripUpdate read{
      .trip = ReadTripDescriptor(update.trip()),
      .delay = If(update.has_delay(), update.delay()),
      .timestamp = update.timestamp(),
      .properties = {.trip_id = properties.trip_id(),
                     .start_date = properties.start_date(),
                     .start_time = properties.start_time(),
                     .headsign = properties.trip_headsign(),
                     .short_name = properties.trip_short_name()},
      .wheelchair = static_cast<WheelchairAccess>(update.vehicle().wheelchair_accessible())};
  read.calls.reserve(update.stop_time_update_size());
  for (const wire::StopTimeUpdate& call : update.stop_time_update()) {
    read.calls.push_back(Read(call));
  }
  return read;
}

StopSelector Read(const wire::StopSelector& selector) {
  return {If(selector.has_stop_sequence(), selector.stop_sequence()), selector.stop_id()};
}

TripModifications Read(const wire::TripModifications& detour) {
  TripModifications read{
      .start_times = {detour.start_times().begin(), detour.start_times().end()},
      .service_dates = {detour.service_dates().begin(), detour.service_dates().end()}};
  for (const wire::SelectedTrips& trips : detour.selected_trips()) {
    read.trip_ids.insert(read.trip_ids.end(), trips.trip_ids().begin(), trips.trip_ids().end());
  }
  for (const wire::Modification& each : detour.modifications()) {
    Modification& modification = read.modifications.emplace_back(
        Read(each.start_stop_selector()),
        If(each.has_end_stop_selector(), Read(each.end_stop_selector())),
        each.propagated_modification_delay());
    for (const wire::ReplacementStop& stop : each.replacement_stops()) {
      modification.replacement_stop_ids.push_back(stop.stop_id());
    }
  }
  return read;
}

// Each item of a detour's lists takes memory as a stop time update does.
int64_t CountItems(const wire::TripModifications& detour) {
  int64_t count = detour.start_times_size() + detour.service_dates_size();
  for (const wire::SelectedTrips& trips : detour.selected_trips()) count += trips.trip_ids_size();
  for (const wire::Modification& each : detour.modifications()) {
    count += 1 + each.replacement_stops_size();
  }
  return count;
}

// Parses one entity at a time, so that it can stop at a limit before the memory is spent.
class Decoder {
 public:
  Decoder(std::string_view bytes, int64_t most_entity_bytes)
      : bytes_(bytes), most_entity_bytes_(most_entity_bytes) {}

  absl::StatusOr<FeedMessage> Decode() && {
    for (std::string_view rest = bytes_; !rest.empty();) {
      field_start_ = bytes_.size() - rest.size();
      RETURN_IF_ERROR(ReadField(TakeField(rest)));
    }
    if (!header_) return NoMessage("it has no header");
    return FeedMessage{{.incrementality = static_cast<Incrementality>(header_->incrementality()),
                        .timestamp = header_->timestamp(),
                        .feed_version = header_->feed_version()},
                       std::move(entities_)};
  }

 private:
  absl::Status ReadField(const std::optional<WireField>& field) {
    if (!field || !field->whole) return Broken();
    const bool is_entity = field->number == wire::FeedMessage::kEntityFieldNumber;
    if (!is_entity && field->number != wire::FeedMessage::kHeaderFieldNumber) {
      const bool is_plain = field->type <= WireType::kBytes || field->type == WireType::kFixed32;
      return is_plain ? absl::OkStatus() : Broken();
    }
    if (field->type != WireType::kBytes) return Broken();
    if (is_entity) return ReadEntity(field->content);
    if (!header_) header_.emplace();
    return header_->MergeFromString(std::string(field->content)) ? absl::OkStatus() : Broken();
  }

  absl::Status ReadEntity(std::string_view content) {
    if (std::ssize(content) > most_entity_bytes_) {
      return OverLimit(most_entity_bytes_, "bytes in one entity");
    }
    if (std::ssize(entities_) == kMostEntities) return OverLimit(kMostEntities, "entities");
    if (!entity_.ParseFromArray(content.data(), static_cast<int>(content.size()))) return Broken();
    calls_ += entity_.trip_update().stop_time_update_size() +
              CountItems(entity_.trip_modifications()) + CountAlertItems(entity_.alert());
    if (calls_ > kMostStopTimeUpdates) return OverLimit(kMostStopTimeUpdates, "stop time updates");
    entities_.push_back({.id = entity_.id(), .is_deleted = entity_.is_deleted()});
    if (entity_.has_trip_update()) entities_.back().trip_update = Read(entity_.trip_update());
    if (entity_.has_alert()) entities_.back().alert = ReadAlert(entity_.alert());
    if (entity_.has_vehicle()) entities_.back().vehicle = ReadVehicle(entity_.vehicle());
    if (entity_.has_trip_modifications()) {
      entities_.back().trip_modifications = Read(entity_.trip_modifications());
    }
    return absl::OkStatus();
  }

  absl::Status Broken() const {
    return NoMessage(
        absl::StrCat("it is cut short or damaged from byte ", field_start_, " of ", bytes_.size()));
  }

  // What comes instead of a message is most often an error page, or a feed's JSON or text form.
  absl::Status NoMessage(const std::string& cause) const {
    constexpr size_t kShown = 40;
    const std::string_view start = bytes_.substr(0, kShown);
    return absl::InvalidArgumentError(absl::StrCat(
        "not a binary GTFS-Realtime message: ",
        header_ ? cause : absl::StrCat(cause, kBeforeQuotedStart, Printable(Quote(start)))));
  }

  static absl::Status OverLimit(int64_t limit, const char* what) {
    return absl::ResourceExhaustedError(absl::StrCat("the message has over ", limit, " ", what));
  }

  std::string_view bytes_;
  int64_t most_entity_bytes_;
  size_t field_start_ = 0;
  std::optional<wire::FeedHeader> header_;
  wire::FeedEntity entity_;  // Kept for its memory.
  std::vector<FeedEntity> entities_;
  int64_t calls_ = 0;
};

void Write(const StopTimeEvent& event, wire::StopTimeEvent& out) {
  if (event.delay) out.set_delay(*event.delay);
  if (event.time != 0) out.set_time(event.time);
  if (event.scheduled_time != 0) out.set_scheduled_time(event.scheduled_time);
}

void Write(const StopTimeUpdate& call, wire::StopTimeUpdate& out) {
  if (call.stop_sequence) out.set_stop_sequence(*call.stop_sequence);
  if (!call.stop_id.empty()) out.set_stop_id(call.stop_id);
  if (call.arrival != StopTimeEvent{}) Write(call.arrival, *out.mutable_arrival());
  if (call.departure != StopTimeEvent{}) Write(call.departure, *out.mutable_departure());
  if (call.relationship != CallRelationship::kScheduled) {
    out.set_schedule_relationship(static_cast<int32_t>(call.relationship));
  }
  if (!call.assigned_stop_id.empty()) {
    out.mutable_stop_time_properties()->set_assigned_stop_id(call.assigned_stop_id);
  }
  if (!call.headsign.empty()) out.mutable_stop_time_properties()->set_stop_headsign(call.headsign);
  if (call.pickup_type) out.mutable_stop_time_properties()->set_pickup_type(*call.pickup_type);
  if (call.drop_off_type) {
    out.mutable_stop_time_properties()->set_drop_off_type(*call.drop_off_type);
  }
}

void Write(const TripProperties& properties, wire::TripProperties& out) {
  if (!properties.trip_id.empty()) out.set_trip_id(properties.trip_id);
  if (!properties.start_date.empty()) out.set_start_date(properties.start_date);
  if (!properties.start_time.empty()) out.set_start_time(properties.start_time);
  if (!properties.headsign.empty()) out.set_trip_headsign(properties.headsign);
  if (!properties.short_name.empty()) out.set_trip_short_name(properties.short_name);
}

void Write(const TripUpdate& update, wire::TripUpdate& out) {
  WriteTripDescriptor(update.trip, *out.mutable_trip());
  for (const StopTimeUpdate& call : update.calls) Write(call, *out.add_stop_time_update());
  if (update.delay) out.set_delay(*update.delay);
  if (update.timestamp != 0) out.set_timestamp(update.timestamp);
  if (update.properties != TripProperties{}) {
    Write(update.properties, *out.mutable_trip_properties());
  }
  if (update.wheelchair != WheelchairAccess::kNoValue) {
    out.mutable_vehicle()->set_wheelchair_accessible(static_cast<int32_t>(update.wheelchair));
  }
}

void Write(const StopSelector& selector, wire::StopSelector& out) {
  if (selector.stop_sequence) out.set_stop_sequence(*selector.stop_sequence);
  if (!selector.stop_id.empty()) out.set_stop_id(selector.stop_id);
}

void Write(const TripModifications& detour, wire::TripModifications& out) {
  wire::SelectedTrips& trips = *out.add_selected_trips();
  for (const std::string& id : detour.trip_ids) trips.add_trip_ids(id);
  for (const std::string& time : detour.start_times) out.add_start_times(time);
  for (const std::string& date : detour.service_dates) out.add_service_dates(date);
  for (const Modification& each : detour.modifications) {
    wire::Modification& modification = *out.add_modifications();
    Write(each.first, *modification.mutable_start_stop_selector());
    if (each.last) Write(*each.last, *modification.mutable_end_stop_selector());
    if (each.delay != 0) modification.set_propagated_modification_delay(each.delay);
    for (const std::string& id : each.replacement_stop_ids) {
      modification.add_replacement_stops()->set_stop_id(id);
    }
  }
}

void Write(const FeedHeader& header, wire::FeedHeader& out) {
  out.set_gtfs_realtime_version("2.0");
  out.set_incrementality(static_cast<int32_t>(header.incrementality));
  if (header.timestamp != 0) out.set_timestamp(header.timestamp);
  if (!header.feed_version.empty()) out.set_feed_version(header.feed_version);
}

}  // namespace

absl::StatusOr<FeedMessage> DecodeFeedMessage(std::string_view bytes, int64_t most_entity_bytes) {
  if (bytes.empty()) return absl::InvalidArgumentError("the message has no bytes");
  if (std::ssize(bytes) >= std::numeric_limits<int>::max()) {
    return absl::ResourceExhaustedError("the message has 2 GiB or more");
  }
  return Decoder(bytes, most_entity_bytes).Decode();
}

int64_t MemoryToApply(std::string_view bytes) {
  // Each is held as it came, in the log's record, and as what it makes of its run.
  const auto size_of = [](const google::protobuf::Descriptor& type) -> int64_t {
    if (&type == wire::FeedEntity::descriptor()) return 3 * sizeof(FeedEntity);
    if (&type == wire::StopTimeUpdate::descriptor()) return 2 * sizeof(StopTimeUpdate);
    if (&type == wire::EntitySelector::descriptor()) return 5 * sizeof(EntitySelector);
    if (&type == wire::Translation::descriptor()) return 3 * sizeof(Translation);
    return &type == wire::Modification::descriptor() ? 2 * sizeof(Modification)
                                                     : sizeof(std::string);
  };
  return DecodedSize(bytes, *wire::FeedMessage::descriptor(), size_of) + 3 * std::ssize(bytes);
}

std::string EncodeFeedMessage(const FeedMessage& message) {
  // Messages that follow each other merge, so one entity at a time is enough to hold.
  wire::FeedMessage part;
  Write(message.header, *part.mutable_header());
  std::string bytes = part.SerializeAsString();
  for (const FeedEntity& entity : message.entities) {
    part.Clear();
    wire::FeedEntity& out = *part.add_entity();
    out.set_id(entity.id);
    if (entity.is_deleted) out.set_is_deleted(true);
    if (entity.trip_update) Write(*entity.trip_update, *out.mutable_trip_update());
    if (entity.alert) WriteAlert(*entity.alert, *out.mutable_alert());
    if (entity.vehicle) WriteVehicle(*entity.vehicle, *out.mutable_vehicle());
    if (entity.trip_modifications) {
      Write(*entity.trip_modifications, *out.mutable_trip_modifications());
    }
    part.AppendToString(&bytes);
  }
  return bytes;
}

}  // namespace hubline
