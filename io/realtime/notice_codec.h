// Alerts and vehicles on the wire to plain records, and back. For feed_message.cc.
#pragma once

#include <cstdint>
#include <optional>

#include "core/realtime/notice_records.h"
#include "gtfs_realtime/v1/feed.pb.h"

namespace hubline {

template <typename T>
std::optional<T> If(bool present, T value) {
  return present ? std::optional(value) : std::nullopt;
}

TripDescriptor ReadTripDescriptor(const gtfs_realtime::v1::TripDescriptor& trip);
Alert ReadAlert(const gtfs_realtime::v1::Alert& alert);
VehiclePosition ReadVehicle(const gtfs_realtime::v1::VehiclePosition& vehicle);

// The items of all its lists.
int64_t CountAlertItems(const gtfs_realtime::v1::Alert& alert);

void WriteTripDescriptor(const TripDescriptor& trip, gtfs_realtime::v1::TripDescriptor& out);
void WriteAlert(const Alert& alert, gtfs_realtime::v1::Alert& out);
void WriteVehicle(const VehiclePosition& vehicle, gtfs_realtime::v1::VehiclePosition& out);

}  // namespace hubline
