// GTFS-Realtime messages in a line each. An update has no date, so it is for the nearest run.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/realtime/message.h"

namespace hubline {

TripUpdate LateTrip(const std::string& trip, int32_t seconds);
TripUpdate CancelledTrip(const std::string& trip);

// A full dataset.
FeedMessage SnapshotOf(int64_t timestamp, const std::vector<TripUpdate>& updates);
std::string SnapshotBytes(int64_t timestamp, const std::vector<TripUpdate>& updates);

// A full dataset that closes the stop from now on, with a header in English and one in Italian, and
// has a vehicle "tram" on the trip.
std::string NoticeBytes(int64_t timestamp, const std::string& closed_stop, const std::string& trip);

}  // namespace hubline
