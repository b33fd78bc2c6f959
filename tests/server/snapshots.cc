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

}  // namespace hubline
