#include "tests/server/snapshots.h"

#include "io/realtime/feed_message.h"

namespace hubline {

TripUpdate LateTrip(const std::string& trip, int32_t seconds) {
  return {.trip = {.trip_id = trip}, .delay = seconds};
}

TripUpdate CancelledTrip(const std::string& trip) {
  return {.trip = {.trip_id = trip, .relationship = TripRelationship::kCanceled}};
}

FeedMessage SnapshotOf(int64_t timestamp, const std::vector<TripUpdate>& updates) {
  FeedMessage message{.header = {.timestamp = static_cast<uint64_t>(timestamp)}};
  for (const TripUpdate& update : updates) {
    message.entities.push_back({.id = update.trip.trip_id, .trip_update = update});
  }
  return message;
}

std::string SnapshotBytes(int64_t timestamp, const std::vector<TripUpdate>& updates) {
  return EncodeFeedMessage(SnapshotOf(timestamp, updates));
}

std::string NoticeBytes(int64_t timestamp, const std::string& closed_stop,
                        const std::string& trip) {
  FeedMessage message = SnapshotOf(timestamp, {});
  message.entities.push_back(
      {.id = "works",
       .alert = Alert{.selectors = {{.stop_id = closed_stop}},
                      .effect = kNoServiceEffect,
                      .header = {{"Closed\x1b[2J", "en"}, {"Chiusa", "it"}}}});
  message.entities.push_back(
      {.id = "tram",
       .vehicle = VehiclePosition{.trip = {.trip_id = trip},
                                  .latitude = 45.01F,
                                  .longitude = 9,
                                  .bearing = 90,
                                  .timestamp = static_cast<uint64_t>(timestamp - 100),
                                  .occupancy = 2}});
  return EncodeFeedMessage(message);
}

}  // namespace hubline
