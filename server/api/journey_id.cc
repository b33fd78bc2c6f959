#include "server/api/journey_id.h"

#include <array>

#include "core/text/printable.h"
#include "hubline/records/v1/page_token.pb.h"
#include "server/api/opaque_text.h"
#include "server/api/request_reader.h"

namespace hubline {
namespace {

// Decoded, an id takes many times its size, and no quota counts that.
constexpr size_t kLongestJourneyId = 256 << 10;

void OutlineCall(const v1::Call& call, v1::Call& outline) {
  outline.mutable_stop()->set_id(call.stop().id());
  outline.set_stop_sequence(call.stop_sequence());
}

void OutlineRide(const v1::Ride& ride, v1::Ride& outline) {
  *outline.mutable_run() = ride.run();
  outline.mutable_route()->set_id(ride.route().id());
  outline.set_added(ride.added());
  outline.set_stays_seated(ride.stays_seated());
  OutlineCall(ride.boarding(), *outline.mutable_boarding());
  OutlineCall(ride.alighting(), *outline.mutable_alighting());
  *outline.mutable_boarding()->mutable_departure() = ride.boarding().departure();
  *outline.mutable_alighting()->mutable_arrival() = ride.alighting().arrival();
}

uint64_t DigestOfId(const records::v1::JourneyId& id) {
  return DigestOfParts(std::array{id.asked(), id.journey()});
}

}  // namespace

std::string MakeJourneyId(const std::string& terms, const v1::Journey& journey) {
  google::protobuf::Arena arena;
  v1::Journey& outline = *google::protobuf::Arena::CreateMessage<v1::Journey>(&arena);
  *outline.mutable_departure_time() = journey.departure_time();
  *outline.mutable_arrival_time() = journey.arrival_time();
  for (const v1::Leg& leg : journey.legs()) {
    v1::Leg& kept = *outline.add_legs();  // An empty one keeps a walk's place in the count.
    if (leg.has_ride()) OutlineRide(leg.ride(), *kept.mutable_ride());
  }
  records::v1::JourneyId id;
  id.set_asked(terms);
  id.set_journey(outline.SerializeAsString());
  id.set_digest(DigestOfId(id));
  return ToOpaqueText(id);
}

absl::StatusOr<IdentifiedJourney> ReadJourneyId(const char* field, const std::string& id) {
  if (id.empty()) return MissingField(field);
  records::v1::JourneyId record;
  IdentifiedJourney read;
  if (!FromOpaqueText(id, kLongestJourneyId, record) || record.digest() != DigestOfId(record) ||
      !read.terms.ParseFromString(record.asked()) ||
      !read.journey.ParseFromString(record.journey())) {
    return InvalidField(field, " ", Quote(id), " is not the whole id of a journey");
  }
  return read;
}

}  // namespace hubline
