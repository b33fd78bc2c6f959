#include "server/api/watch_query.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/api/requests.h"

namespace hubline {
namespace {

constexpr int kMostWatchedRides = 100;

WatchedCall ReadWatchedCall(const std::string& field, const v1::Call& call, const char* event,
                            const v1::CallTime& time, RequestReader& reader) {
  if (call.stop().id().empty()) reader.Refuse(MissingField(field + ".stop.id"));
  return {
      .stop_id = call.stop().id(),
      .sequence = call.stop_sequence(),
      .scheduled = reader.ReadTime(absl::StrCat(field, ".", event, ".scheduled_time"),
                                   time.has_scheduled_time(), time.scheduled_time(), Round::kUp),
      .expected = reader.ReadTime(absl::StrCat(field, ".", event, ".expected_time"),
                                  time.has_expected_time(), time.expected_time(), Round::kUp)};
}

WatchedRide ReadWatchedRide(const std::string& field, const v1::Ride& ride, RequestReader& reader) {
  absl::StatusOr<DelayReport> run = ReadRun(field + ".run", ride.run());
  reader.Refuse(run.status());
  if (!run.ok()) return {};
  return {.trip_id = std::move(run->trip_id),
          .date = run->service_date,
          .start_time = run->start_time,
          .route_id = ride.route().id(),
          .added = ride.added(),
          .stays_seated = ride.stays_seated(),
          .boarding = ReadWatchedCall(field + ".boarding", ride.boarding(), "departure",
                                      ride.boarding().departure(), reader),
          .alighting = ReadWatchedCall(field + ".alighting", ride.alighting(), "arrival",
                                       ride.alighting().arrival(), reader)};
}

// A journey with no id goes from its own first stop to its last. A walk from or to any other place
// is left out, since nothing tells how it was timed. Returns the time at that stop.
Time ReadOwnEnd(const v1::Journey& journey, Direction end, RequestReader& reader,
                v1::Place& place) {
  const bool start = end == Direction::kForward;
  const std::string name = start ? "origin" : "destination";
  const v1::Leg& leg = journey.legs(start ? 0 : journey.legs_size() - 1);
  const v1::Stop& outer = start ? leg.origin() : leg.destination();
  if (!leg.has_walk() || !outer.id().empty()) {
    place.set_stop_id(outer.id());
    reader.ReadStop(absl::StrCat(start ? "the first" : "the last", " leg's ", name, ".id"),
                    outer.id());
    return (start ? journey.departure_time() : journey.arrival_time()).seconds();
  }
  place.set_stop_id((start ? leg.destination() : leg.origin()).id());
  reader.ReadStop("the stop of the walk at the " + name, place.stop_id());
  return reader.ReadTime("the time of the walk at the " + name, /*present=*/true,
                         start ? leg.arrival_time() : leg.departure_time(), Round::kUp);
}

void ReadEnds(const v1::WatchJourneyRequest& request, const v1::Journey& journey,
              RequestReader& reader, WatchQuery& query) {
  WatchedJourney& watched = query.journey;
  AskedTerms& terms = query.terms;
  watched.departure = reader.ReadTime("journey.departure_time", journey.has_departure_time(),
                                      journey.departure_time(), Round::kUp);
  watched.arrival = reader.ReadTime("journey.arrival_time", journey.has_arrival_time(),
                                    journey.arrival_time(), Round::kUp);
  if (request.has_origin()) {
    reader.ReadPlace("origin", *terms.mutable_origin() = request.origin());
  } else if (!terms.has_origin()) {
    watched.departure = ReadOwnEnd(journey, Direction::kForward, reader, *terms.mutable_origin());
  }
  if (request.has_destination()) {
    reader.ReadPlace("destination", *terms.mutable_destination() = request.destination());
  } else if (!terms.has_destination()) {
    watched.arrival =
        ReadOwnEnd(journey, Direction::kBackward, reader, *terms.mutable_destination());
  }
  // What an id says is later news than what a caller who resumes a watch first said.
  const bool is_stated = terms.has_departure_time() || request.has_earliest_departure_time();
  const auto& stated =
      terms.has_departure_time() ? terms.departure_time() : request.earliest_departure_time();
  watched.earliest_departure =
      is_stated ? reader.ReadTime("earliest_departure_time", /*present=*/true, stated, Round::kUp)
                : watched.departure;
}

void OverrideOptions(const v1::QueryOptions& options, AskedTerms& terms) {
  if (options.has_limits()) *terms.mutable_options()->mutable_limits() = options.limits();
  if (options.has_restrictions())
    *terms.mutable_options()->mutable_restrictions() = options.restrictions();
  if (!options.has_walking()) return;
  *terms.mutable_options()->mutable_walking() = options.walking();
  terms.clear_origin_walking();
  terms.clear_destination_walking();
}

template <typename Items, typename Known>
void KeepKnown(Items& items, const Known& is_known) {
  items.erase(std::stable_partition(items.begin(), items.end(), is_known), items.end());
}

void DropUnknownIds(const Schedule& schedule, AskedTerms& terms) {
  const auto is_stop = [&](const std::string& id) { return schedule.FindStop(id).has_value(); };
  for (v1::Place* place : {terms.mutable_origin(), terms.mutable_destination()}) {
    const auto is_listed = [&](const v1::ListedStop& listed) { return is_stop(listed.stop_id()); };
    const auto& stops = place->stop_list().stops();
    if (std::none_of(stops.begin(), stops.end(), is_listed)) continue;
    KeepKnown(*place->mutable_stop_list()->mutable_stops(), is_listed);
  }
  v1::Restrictions& bans = *terms.mutable_options()->mutable_restrictions();
  KeepKnown(*bans.mutable_banned_stop_ids(), is_stop);
  KeepKnown(*bans.mutable_via_stop_ids(), is_stop);
  KeepKnown(*bans.mutable_banned_route_ids(),
            [&](const std::string& id) { return schedule.FindRoute(id).has_value(); });
  KeepKnown(*bans.mutable_banned_trip_ids(),
            [&](const std::string& id) { return schedule.FindTrip(id).has_value(); });
  KeepKnown(*bans.mutable_banned_agency_ids(), [&](const std::string& id) {
    return std::ranges::count(schedule.feed().agencies, id, &Agency::id) > 0;
  });
}

}  // namespace

absl::StatusOr<WatchQuery> ReadWatch(const v1::WatchJourneyRequest& request,
                                     const Planner& planner) {
  IdentifiedJourney named;
  if (!request.journey_id().empty()) {
    ASSIGN_OR_RETURN(named, ReadJourneyId("journey_id", request.journey_id()));
  } else if (!request.has_journey()) {
    return MissingField("journey_id or journey");
  } else if (!request.journey().id().empty()) {
    ASSIGN_OR_RETURN(named, ReadJourneyId("journey.id", request.journey().id()));
  }
  const bool is_by_id = !request.journey_id().empty();
  const v1::Journey& journey = is_by_id ? named.journey : request.journey();
  const auto rides = std::count_if(journey.legs().begin(), journey.legs().end(),
                                   [](const v1::Leg& leg) { return leg.has_ride(); });
  if (rides < (is_by_id && !journey.legs().empty() ? 0 : 1) || rides > kMostWatchedRides) {
    return InvalidField("journey.legs has ", rides, " rides, but must have 1 to ",
                        kMostWatchedRides);
  }

  RequestReader reader(planner.schedule());
  WatchQuery query{.terms = std::move(named.terms)};
  ReadEnds(request, journey, reader, query);
  for (int i = 0; i < journey.legs_size(); ++i) {
    if (!journey.legs(i).has_ride()) continue;
    const v1::Ride& ride = journey.legs(i).ride();
    query.leg_indices.push_back(i);
    query.runs.emplace_back(ride.run()).DiscardUnknownFields();
    query.journey.rides.push_back(
        ReadWatchedRide(absl::StrCat("journey.legs[", i, "].ride"), ride, reader));
  }
  const AskedOptions options = reader.ReadOptions(request.options(), planner.default_limits());
  if (options.plan.schedule_only) {
    reader.Refuse(InvalidField("options.schedule_only must be false: it leaves nothing to watch"));
  }
  RETURN_IF_ERROR(reader.status());
  query.details = options.details;
  OverrideOptions(request.options(), query.terms);
  query.terms.DiscardUnknownFields();
  return query;
}

absl::StatusOr<WatchTerms> ResolveTerms(AskedTerms terms, const Planner& planner) {
  DropUnknownIds(planner.schedule(), terms);
  RequestReader origin_reader(planner.schedule());
  origin_reader.ReadPlace("origin", terms.origin());
  if (absl::IsNotFound(origin_reader.status())) *terms.mutable_origin() = terms.destination();
  RequestReader reader(planner.schedule());
  reader.ReadPlace("destination", terms.destination());
  Query query = ReadQuery(terms, planner.default_limits(), reader);
  RETURN_IF_ERROR(reader.status());
  return WatchTerms{std::move(query.question), origin_reader.status()};
}

}  // namespace hubline
