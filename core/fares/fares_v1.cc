// Fares v1: cuts the rides into stretches that one ticket each covers, in the cheapest way.
#include <algorithm>
#include <set>

#include "absl/container/inlined_vector.h"
#include "core/fares/part_pricing.h"

namespace hubline {
namespace {

// The fields of a rule that fit a value: a blank one, and the value itself.
template <typename I>
absl::InlinedVector<std::optional<I>, 2> BlankAnd(std::optional<I> value) {
  if (!value) return {std::nullopt};
  return {std::nullopt, value};
}

// Consecutive rides that one ticket might cover. It grows at its end.
class TicketStretch {
 public:
  // Both outlive this. `first` is yet to be added.
  TicketStretch(const FaresV1& fares, const PartRide& first) : fares_(fares), first_(first) {}

  void Add(const PartRide& ride) {
    if (&ride != &first_ && !ride.stays_seated) {
      ++transfers_;
      last_transfer_ = ride.boarding.expected - first_.boarding.expected;
    }
    routes_.insert(ride.route);
    one_agency_ = one_agency_ && ride.agency == first_.agency;
    for (const StopIndex stop : ride.stops) {
      if (const std::optional<ZoneIndex> zone = fares_.zones[stop]) zones_.insert(*zone);
    }
    destination_ = fares_.zones[ride.alighting.stop];
    ends_have_zones_ = ends_have_zones_ && destination_ && fares_.zones[ride.boarding.stop];
  }

  // Null if no fare covers it.
  const FareClass* CheapestFare(const PartTerms& terms) const {
    return CheapestAmong(ZoneConditions(), terms);
  }

  // Whether a fare covers it by a rule that names both its origin and its destination.
  bool HasThroughFare(const PartTerms& terms) const {
    std::vector<FareCondition> conditions = ZoneConditions();
    std::erase_if(conditions, [](const FareCondition& c) { return !c.origin || !c.destination; });
    return CheapestAmong(conditions, terms) != nullptr;
  }

 private:
  const FareClass* CheapestAmong(const std::vector<FareCondition>& conditions,
                                 const PartTerms& terms) const {
    const FareClass* cheapest = nullptr;
    for (FareCondition condition : conditions) {
      for (const std::optional<RouteIndex> route : BlankAnd(std::optional(first_.route))) {
        condition.route = route;
        for (const FareRule& rule :
             std::ranges::equal_range(fares_.rules, condition, {}, &FareRule::condition)) {
          const FareClass& fare = fares_.classes[rule.fare];
          if (cheapest != nullptr && fare.price.micros >= cheapest->price.micros) continue;
          if (!terms.Accepts(fare.price) || !KeepsToLimitsOf(fare)) continue;
          if (!route || HasRuleForEachRoute(rule.fare, conditions)) cheapest = &fare;
        }
      }
    }
    return cheapest;
  }

  // Those with a blank route that it meets.
  std::vector<FareCondition> ZoneConditions() const {
    std::optional<ZoneSetIndex> passed;
    const auto named = fares_.zone_sets.find(zones_);
    if (ends_have_zones_ && named != fares_.zone_sets.end()) passed = named->second;
    std::vector<FareCondition> conditions;
    for (const auto origin : BlankAnd(fares_.zones[first_.boarding.stop])) {
      for (const auto destination : BlankAnd(destination_)) {
        for (const auto contains : BlankAnd(passed)) {
          conditions.push_back({std::nullopt, origin, destination, contains});
        }
      }
    }
    return conditions;
  }

  bool KeepsToLimitsOf(const FareClass& fare) const {
    if (fare.agency && !(one_agency_ && fare.agency == first_.agency)) return false;
    if (fare.transfers && transfers_ > *fare.transfers) return false;
    return !fare.transfer_duration || last_transfer_ <= *fare.transfer_duration;
  }

  bool HasRuleForEachRoute(FareClassIndex fare,
                           const std::vector<FareCondition>& conditions) const {
    return std::ranges::all_of(routes_, [&](RouteIndex route) {
      return std::ranges::any_of(conditions, [&](FareCondition condition) {
        condition.route = route;
        return std::ranges::binary_search(fares_.rules, FareRule{condition, fare});
      });
    });
  }

  const FaresV1& fares_;
  const PartRide& first_;
  std::set<RouteIndex> routes_;
  std::set<ZoneIndex> zones_;
  std::optional<ZoneIndex> destination_;
  bool ends_have_zones_ = true;  // Otherwise it is not known which zones it passes.
  bool one_agency_ = true;
  int transfers_ = 0;
  Time last_transfer_ = 0;  // After the first departure.
};

// The best way to pay for some first rides, by its last stretch.
struct Ticketing {
  Outlay outlay;
  size_t first_ride = 0;
  const FareClass* fare = nullptr;  // Null if the stretch is uncovered.
};

// For each number of rides, whether a ticket may end after them. Nobody buys a second one while
// seated on one route, or without leaving the stations on a way that has a fare of its own.
std::vector<bool> FindTicketEnds(const FaresV1& fares, std::span<const PartRide> rides,
                                 const PartTerms& terms) {
  std::vector<bool> may_end(rides.size() + 1, true);
  for (size_t first = 0, end = 0; first < rides.size(); first = end) {
    TicketStretch stretch(fares, rides[first]);
    do {
      stretch.Add(rides[end++]);
    } while (end < rides.size() &&
             (rides[end].stays_seated ||
              rides[end].boarding.station == rides[end - 1].alighting.station));
    const bool is_through = stretch.HasThroughFare(terms);
    for (size_t next = first + 1; next < end; ++next) {
      const bool sits = rides[next].stays_seated && rides[next].route == rides[next - 1].route;
      may_end[next] = !is_through && !sits;
    }
  }
  return may_end;
}

}  // namespace

std::vector<Purchase> PricePart(const FaresV1& fares, std::span<const PartRide> rides,
                                const PartTerms& terms) {
  std::vector<std::optional<Ticketing>> best(rides.size() + 1);  // By the number of rides.
  best[0].emplace();
  const std::vector<bool> may_end = FindTicketEnds(fares, rides, terms);
  for (size_t first = 0; first < rides.size(); ++first) {
    if (!best[first]) continue;
    const Outlay before = best[first]->outlay;
    TicketStretch stretch(fares, rides[first]);
    for (size_t end = first + 1; end <= rides.size(); ++end) {
      stretch.Add(rides[end - 1]);
      if (!may_end[end]) continue;
      const FareClass* const fare = stretch.CheapestFare(terms);
      const Outlay outlay =
          fare != nullptr ? before.Plus(fare->price.micros) : before.Leaving(end - first);
      if (!best[end] || outlay < best[end]->outlay) best[end] = Ticketing{outlay, first, fare};
    }
  }

  std::vector<Purchase> purchases;
  for (size_t end = rides.size(); end > 0; end = best[end]->first_ride) {
    const Ticketing& last = *best[end];
    if (last.fare == nullptr) continue;
    purchases.push_back({.id = last.fare->id,
                         .price = last.fare->price,
                         .first_ride = last.first_ride,
                         .last_ride = end - 1});
  }
  std::ranges::reverse(purchases);
  return purchases;
}

}  // namespace hubline
