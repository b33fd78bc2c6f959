#include "core/fares/journey_fare.h"

#include <algorithm>
#include <set>
#include <utility>
#include <variant>

#include "core/fares/part_pricing.h"

namespace hubline {
namespace {

template <typename I>
I CountedFrom(I first, I index) {
  return I(index.value() - first.value());
}

template <typename I>
bool IsAmong(I index, I first, size_t count) {
  return index >= first && CountedFrom(first, index).value() < count;
}

// Null if the ride's publisher has no fares, or it leaves that publisher's stops.
const FarePart* PartOf(const Feed& feed, const FareRide& ride) {
  if (!feed.fares) return nullptr;
  for (const FarePart& part : feed.fares->parts) {
    if (!IsAmong(ride.route, part.first_route, part.route_count)) continue;
    const auto is_own = [&](StopIndex at) { return IsAmong(at, part.first_stop, part.stop_count); };
    return std::ranges::all_of(ride.stops, is_own) ? &part : nullptr;
  }
  return nullptr;
}

PartRide ToPartRide(const Feed& feed, const FarePart& part, const FareRide& ride) {
  const AgencyIndex agency = feed.routes[ride.route].agency;
  const absl::TimeZone agency_zone = feed.agencies[agency].zone.value_or(feed.zone);
  const auto event = [&](StopIndex stop, Time scheduled, Time expected) {
    const StopIndex station = feed.stops[stop].parent.value_or(stop);
    const absl::TimeZone zone =
        feed.stops[station].zone.value_or(feed.stops[stop].zone.value_or(agency_zone));
    return FareEvent{CountedFrom(part.first_stop, stop), CountedFrom(part.first_stop, station),
                     absl::ToCivilSecond(absl::FromUnixSeconds(scheduled), zone), expected};
  };
  PartRide own{.route = CountedFrom(part.first_route, ride.route),
               .agency = CountedFrom(part.first_agency, agency),
               .stops = ride.stops,
               .boarding = event(ride.stops.front(), ride.scheduled.first, ride.expected.first),
               .alighting = event(ride.stops.back(), ride.scheduled.last, ride.expected.last),
               .stays_seated = ride.stays_seated};
  for (StopIndex& stop : own.stops) stop = CountedFrom(part.first_stop, stop);
  return own;
}

// For the rides from `first` to before `end`, which all belong to the part of `terms`.
void AddPurchases(std::span<const FareRide> rides, size_t first, size_t end, const PartTerms& terms,
                  std::vector<Purchase>& purchases) {
  std::vector<PartRide> own;
  own.reserve(end - first);
  for (size_t i = first; i < end; ++i) own.push_back(ToPartRide(terms.feed, terms.part, rides[i]));
  const auto price = [&](const auto& fares) { return PricePart(fares, own, terms); };
  for (Purchase& purchase : std::visit(price, *terms.part.tables)) {
    purchase.first_ride += first;
    purchase.last_ride += first;
    for (std::string* id : {&purchase.id, &purchase.medium.id, &purchase.category.id}) {
      if (!id->empty()) id->insert(0, terms.part.id_prefix);
    }
    purchases.push_back(std::move(purchase));
  }
}

std::vector<size_t> UncoveredRides(const std::vector<Purchase>& purchases, size_t ride_count) {
  std::vector<bool> covered(ride_count);
  for (const Purchase& purchase : purchases) {
    for (size_t i = purchase.first_ride; i <= purchase.last_ride; ++i) covered[i] = true;
  }
  std::vector<size_t> uncovered;
  for (size_t i = 0; i < ride_count; ++i) {
    if (!covered[i]) uncovered.push_back(i);
  }
  return uncovered;
}

std::set<std::string> CurrenciesOf(const JourneyFare& fare) {
  std::set<std::string> currencies;
  for (const Purchase& purchase : fare.purchases) currencies.insert(purchase.price.currency);
  return currencies;
}

JourneyFare PriceIn(const std::optional<std::string>& currency, const Feed& feed,
                    std::span<const FareRide> rides, const FareChoice& choice) {
  JourneyFare fare;
  for (size_t first = 0, end = 0; first < rides.size(); first = end) {
    const FarePart* const part = PartOf(feed, rides[end++]);
    while (end < rides.size() && PartOf(feed, rides[end]) == part) ++end;
    if (part == nullptr) continue;
    AddPurchases(rides, first, end, {feed, *part, choice, currency}, fare.purchases);
  }
  fare.uncovered_rides = UncoveredRides(fare.purchases, rides.size());
  if (!fare.uncovered_rides.empty() || CurrenciesOf(fare).size() != 1) return fare;
  fare.total = Money{fare.purchases.front().price.currency};
  for (const Purchase& purchase : fare.purchases) fare.total->micros += purchase.price.micros;
  return fare;
}

template <typename Records>
std::vector<std::string> FullIdsOf(const Feed& feed, Records FaresV2::* records) {
  std::vector<std::string> ids;
  if (!feed.fares) return ids;
  for (const FarePart& part : feed.fares->parts) {
    const auto* const fares = std::get_if<FaresV2>(part.tables.get());
    if (fares == nullptr) continue;
    for (const auto& record : fares->*records) ids.push_back(part.id_prefix + record.id);
  }
  return ids;
}

}  // namespace

JourneyFare PriceJourney(const Feed& feed, std::span<const FareRide> rides,
                         const FareChoice& choice) {
  JourneyFare fare = PriceIn(std::nullopt, feed, rides, choice);
  if (fare.total || !fare.uncovered_rides.empty()) return fare;
  // Tables may price the same ride in two currencies, and then one of them may do for all.
  for (const std::string& currency : CurrenciesOf(fare)) {
    JourneyFare in_one = PriceIn(currency, feed, rides, choice);
    if (in_one.total) return in_one;
  }
  return fare;
}

std::vector<std::string> FareMediumIds(const Feed& feed) {
  return FullIdsOf(feed, &FaresV2::media);
}

std::vector<std::string> RiderCategoryIds(const Feed& feed) {
  return FullIdsOf(feed, &FaresV2::categories);
}

}  // namespace hubline
