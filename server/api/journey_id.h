// A journey's id holds the journey and its question in the feed's own terms. So it needs no state,
// and works on any replica and under any schedule that still has its runs.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "hubline/v1/journey_service.pb.h"

namespace hubline {

// The places and options that a journey was asked with, and nothing else. For the rest of a
// journey, its departure_time is when the passenger is ready to go on.
using AskedTerms = v1::ListJourneysRequest;

// Whether the id leaves out rides that the passenger has made. Terms have no other page token.
inline bool FollowsEarlierRides(const AskedTerms& terms) { return !terms.page_token().empty(); }
inline void SetFollowsEarlierRides(AskedTerms& terms) { terms.set_page_token("+"); }

template <typename Request>
AskedTerms TermsOf(const Request& request) {
  AskedTerms terms;
  *terms.mutable_origin() = request.origin();
  *terms.mutable_destination() = request.destination();
  const v1::QueryOptions& options = request.options();
  if (options.has_limits()) *terms.mutable_options()->mutable_limits() = options.limits();
  if (options.has_walking()) *terms.mutable_options()->mutable_walking() = options.walking();
  if (options.has_restrictions())
    *terms.mutable_options()->mutable_restrictions() = options.restrictions();
  if constexpr (std::is_same_v<Request, v1::ListJourneysRequest>) {
    if (request.has_origin_walking()) *terms.mutable_origin_walking() = request.origin_walking();
    if (request.has_destination_walking())
      *terms.mutable_destination_walking() = request.destination_walking();
  }
  terms.DiscardUnknownFields();
  return terms;
}

// `terms` are serialized AskedTerms.
std::string MakeJourneyId(const std::string& terms, const v1::Journey& journey);

struct IdentifiedJourney {
  AskedTerms terms;
  v1::Journey journey;  // With only what a watch reads.
};

// Fails with InvalidArgument if it is damaged. A forged one passes, and is checked as a request is.
absl::StatusOr<IdentifiedJourney> ReadJourneyId(const char* field, const std::string& id);

}  // namespace hubline
