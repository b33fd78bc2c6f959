// What a journey costs. docs/fares.md has the rules. Any number of threads may price at once.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/feed/fares.h"
#include "core/feed/feed.h"

namespace hubline {

// A stretch on one run, as far as fares depend on it.
struct FareRide {
  RouteIndex route;
  std::vector<StopIndex> stops;  // The platform of each call, from boarding to alighting.
  Interval scheduled;            // These two go from departure to arrival.
  Interval expected;
  bool stays_seated = false;  // From the ride before.
};

// An id counts only in the feed that has it. Elsewhere, and if it is empty, the default holds.
struct FareChoice {
  std::string medium_id;
  std::string category_id;
};

struct Purchase {
  std::string id;  // Empty for a transfer that names no product.
  std::string name;
  Money price;
  size_t first_ride = 0;  // It covers these two and those between.
  size_t last_ride = 0;
  bool is_transfer = false;
  FareMedium medium;  // These two are empty where the tables do not say.
  RiderCategory category;
};

struct JourneyFare {
  // Absent with no rides, with uncovered ones, or with purchases in several currencies.
  std::optional<Money> total;
  std::vector<Purchase> purchases;      // In the order of use.
  std::vector<size_t> uncovered_rides;  // Rising.
};

// The cheapest of the ways to pay that leave the fewest rides uncovered.
JourneyFare PriceJourney(const Feed& feed, std::span<const FareRide> rides,
                         const FareChoice& choice = {});

// What a FareChoice may name.
std::vector<std::string> FareMediumIds(const Feed& feed);
std::vector<std::string> RiderCategoryIds(const Feed& feed);

}  // namespace hubline
