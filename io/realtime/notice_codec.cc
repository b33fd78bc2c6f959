#include "io/realtime/notice_codec.h"

#include <vector>

namespace hubline {
namespace {

namespace wire = gtfs_realtime::v1;

using WireRanges = google::protobuf::RepeatedPtrField<wire::TimeRange>;

std::vector<TimeRange> ReadRanges(const WireRanges& ranges) {
  std::vector<TimeRange> read;
  read.reserve(ranges.size());
  for (const wire::TimeRange& range : ranges) read.push_back({range.start(), range.end()});
  return read;
}

Translations ReadTexts(const wire::TranslatedString& texts) {
  Translations read;
  read.reserve(texts.translation_size());
  for (const wire::Translation& each : texts.translation()) {
    read.push_back({each.text(), each.language()});
  }
  return read;
}

void WriteRanges(const std::vector<TimeRange>& ranges, WireRanges& out) {
  for (const TimeRange& range : ranges) {
    wire::TimeRange& written = *out.Add();
    if (range.start != 0) written.set_start(range.start);
    if (range.end != 0) written.set_end(range.end);
  }
}

void WriteTexts(const Translations& texts, wire::TranslatedString& out) {
  for (const Translation& each : texts) {
    wire::Translation& written = *out.add_translation();
    written.set_text(each.text);
    if (!each.language.empty()) written.set_language(each.language);
  }
}

void WriteSelector(const EntitySelector& selector, wire::EntitySelector& out) {
  if (!selector.agency_id.empty()) out.set_agency_id(selector.agency_id);
  if (!selector.route_id.empty()) out.set_route_id(selector.route_id);
  if (selector.route_type) out.set_route_type(*selector.route_type);
  if (selector.direction_id) out.set_direction_id(*selector.direction_id);
  if (selector.trip != TripDescriptor()) WriteTripDescriptor(selector.trip, *out.mutable_trip());
  if (!selector.stop_id.empty()) out.set_stop_id(selector.stop_id);
}

}  // namespace

TripDescriptor ReadTripDescriptor(const wire::TripDescriptor& trip) {
  TripDescriptor read{.trip_id = trip.trip_id(),
                      .start_date = trip.start_date(),
                      .start_time = trip.start_time(),
                      .relationship = static_cast<TripRelationship>(trip.schedule_relationship()),
                      .route_id = trip.route_id(),
                      .direction_id = If(trip.has_direction_id(), trip.direction_id()),
                      .modified = trip.trip_id().empty() && trip.has_modified_trip()};
  if (read.modified) {
    read.trip_id = trip.modified_trip().affected_trip_id();
    read.start_date = trip.modified_trip().start_date();
    read.start_time = trip.modified_trip().start_time();
  }
  return read;
}

Alert ReadAlert(const wire::Alert& alert) {
  Alert read{.active_periods = ReadRanges(alert.active_period()),
             .communication_periods = ReadRanges(alert.communication_period()),
             .impact_periods = ReadRanges(alert.impact_period()),
             .cause = alert.cause(),
             .effect = alert.effect(),
             .severity = alert.severity_level(),
             .url = ReadTexts(alert.url()),
             .header = ReadTexts(alert.header_text()),
             .description = ReadTexts(alert.description_text()),
             .cause_detail = ReadTexts(alert.cause_detail()),
             .effect_detail = ReadTexts(alert.effect_detail())};
  for (const wire::EntitySelector& each : alert.informed_entity()) {
    read.selectors.push_back({.agency_id = each.agency_id(),
                              .route_id = each.route_id(),
                              .route_type = If(each.has_route_type(), each.route_type()),
                              .direction_id = If(each.has_direction_id(), each.direction_id()),
                              .trip = ReadTripDescriptor(each.trip()),
                              .stop_id = each.stop_id()});
  }
  return read;
}

VehiclePosition ReadVehicle(const wire::VehiclePosition& vehicle) {
  const wire::Position& position = vehicle.position();
  return {
      .trip = ReadTripDescriptor(vehicle.trip()),
      .id = vehicle.vehicle().id(),
      .label = vehicle.vehicle().label(),
      .latitude = If(position.has_latitude(), position.latitude()),
      .longitude = If(position.has_longitude(), position.longitude()),
      .bearing = If(position.has_bearing(), position.bearing()),
      .speed = If(position.has_speed(), position.speed()),
      .stop_sequence = If(vehicle.has_current_stop_sequence(), vehicle.current_stop_sequence()),
      .stop_id = vehicle.stop_id(),
      .status = If(vehicle.has_current_status(), vehicle.current_status()),
      .timestamp = vehicle.timestamp(),
      .occupancy = If(vehicle.has_occupancy_status(), vehicle.occupancy_status()),
      .occupancy_percent = If(vehicle.has_occupancy_percentage(), vehicle.occupancy_percentage())};
}

int64_t CountAlertItems(const wire::Alert& alert) {
  int64_t count = alert.active_period_size() + alert.communication_period_size() +
                  alert.impact_period_size() + alert.informed_entity_size();
  for (const wire::TranslatedString* texts :
       {&alert.url(), &alert.header_text(), &alert.description_text(), &alert.cause_detail(),
        &alert.effect_detail()}) {
    count += texts->translation_size();
  }
  return count;
}

void WriteTripDescriptor(const TripDescriptor& trip, wire::TripDescriptor& out) {
  if (trip.modified) {
    out.mutable_modified_trip()->set_affected_trip_id(trip.trip_id);
    out.mutable_modified_trip()->set_start_date(trip.start_date);
    out.mutable_modified_trip()->set_start_time(trip.start_time);
  } else {
    if (!trip.trip_id.empty()) out.set_trip_id(trip.trip_id);
    if (!trip.start_date.empty()) out.set_start_date(trip.start_date);
    if (!trip.start_time.empty()) out.set_start_time(trip.start_time);
  }
  if (trip.relationship != TripRelationship::kScheduled) {
    out.set_schedule_relationship(static_cast<int32_t>(trip.relationship));
  }
  if (!trip.route_id.empty()) out.set_route_id(trip.route_id);
  if (trip.direction_id) out.set_direction_id(*trip.direction_id);
}

void WriteAlert(const Alert& alert, wire::Alert& out) {
  WriteRanges(alert.active_periods, *out.mutable_active_period());
  WriteRanges(alert.communication_periods, *out.mutable_communication_period());
  WriteRanges(alert.impact_periods, *out.mutable_impact_period());
  for (const EntitySelector& each : alert.selectors)
    WriteSelector(each, *out.add_informed_entity());
  if (alert.cause != 0) out.set_cause(alert.cause);
  if (alert.effect != 0) out.set_effect(alert.effect);
  if (alert.severity != 0) out.set_severity_level(alert.severity);
  WriteTexts(alert.url, *out.mutable_url());
  WriteTexts(alert.header, *out.mutable_header_text());
  WriteTexts(alert.description, *out.mutable_description_text());
  WriteTexts(alert.cause_detail, *out.mutable_cause_detail());
  WriteTexts(alert.effect_detail, *out.mutable_effect_detail());
}

void WriteVehicle(const VehiclePosition& vehicle, wire::VehiclePosition& out) {
  if (vehicle.trip != TripDescriptor()) WriteTripDescriptor(vehicle.trip, *out.mutable_trip());
  if (!vehicle.id.empty()) out.mutable_vehicle()->set_id(vehicle.id);
  if (!vehicle.label.empty()) out.mutable_vehicle()->set_label(vehicle.label);
  if (vehicle.latitude) out.mutable_position()->set_latitude(*vehicle.latitude);
  if (vehicle.longitude) out.mutable_position()->set_longitude(*vehicle.longitude);
  if (vehicle.bearing) out.mutable_position()->set_bearing(*vehicle.bearing);
  if (vehicle.speed) out.mutable_position()->set_speed(*vehicle.speed);
  if (vehicle.stop_sequence) out.set_current_stop_sequence(*vehicle.stop_sequence);
  if (!vehicle.stop_id.empty()) out.set_stop_id(vehicle.stop_id);
  if (vehicle.status) out.set_current_status(*vehicle.status);
  if (vehicle.timestamp != 0) out.set_timestamp(vehicle.timestamp);
  if (vehicle.occupancy) out.set_occupancy_status(*vehicle.occupancy);
  if (vehicle.occupancy_percent) out.set_occupancy_percentage(*vehicle.occupancy_percent);
}

}  // namespace hubline
