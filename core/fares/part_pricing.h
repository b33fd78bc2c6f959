// Prices consecutive rides of one publisher by its tables. Private to this folder.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/time/civil_time.h"
#include "core/fares/journey_fare.h"

namespace hubline {

// A ride's boarding or alighting.
struct FareEvent {
  StopIndex stop;
  StopIndex station;        // The stop itself, if it is in none.
  absl::CivilSecond local;  // As scheduled, on the stop's clock.
  Time expected = 0;
};

// A ride in the numbering of its publisher's tables.
struct PartRide {
  RouteIndex route;
  AgencyIndex agency;
  std::vector<StopIndex> stops;
  FareEvent boarding;
  FareEvent alighting;
  bool stays_seated = false;
};

struct PartTerms {
  const Feed& feed;
  const FarePart& part;
  const FareChoice& choice;
  std::optional<std::string> currency;  // If set, a price in any other counts as unknown.

  bool Accepts(const Money& price) const { return !currency || price.currency == *currency; }
};

// What makes one way to pay better than another: the least of the first field, and so on.
struct Outlay {
  size_t uncovered_rides = 0;
  int64_t micros = 0;
  int purchases = 0;

  Outlay Plus(int64_t price) const { return {uncovered_rides, micros + price, purchases + 1}; }
  Outlay Leaving(size_t rides) const { return {uncovered_rides + rides, micros, purchases}; }

  friend auto operator<=>(const Outlay&, const Outlay&) = default;
};

// Each gives the purchases in order, with the tables' bare ids and positions in `rides`. A ride
// that none of them covers is uncovered.
std::vector<Purchase> PricePart(const FaresV1& fares, std::span<const PartRide> rides,
                                const PartTerms& terms);  // fares_v1.cc
std::vector<Purchase> PricePart(const FaresV2& fares, std::span<const PartRide> rides,
                                const PartTerms& terms);  // fares_v2.cc

}  // namespace hubline
