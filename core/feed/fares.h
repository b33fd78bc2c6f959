// The fare tables of a feed. docs/fares.md has the rules, and core/fares applies them.
//
// Invariants:
//  1. A FareTables numbers stops, routes, agencies and services as its own publisher's feed does.
//  2. Its rules are sorted, so that a ride's are found by binary search. SetFares sees to that.
//  3. What is absent from a rule was blank in its row. A row that names something unknown never
//     becomes a blank one, which would apply more widely.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "core/feed/index.h"
#include "core/feed/money.h"
#include "core/feed/time.h"

namespace hubline {

// Fares v1.

using ZoneIndex = Index<struct ZoneTag>;
using ZoneSetIndex = Index<struct ZoneSetTag>;
using FareClassIndex = Index<struct FareClassTag>;

// A row of fare_attributes.txt.
struct FareClass {
  std::string id;
  Money price;
  std::optional<AgencyIndex> agency;  // Each of these three is no limit if absent.
  std::optional<int> transfers;
  std::optional<Seconds> transfer_duration;
};

struct FareCondition {
  std::optional<RouteIndex> route;
  std::optional<ZoneIndex> origin;
  std::optional<ZoneIndex> destination;
  std::optional<ZoneSetIndex> contains;

  friend auto operator<=>(const FareCondition&, const FareCondition&) = default;
};

// The rows of fare_rules.txt that differ only in contains_id. A class with no rows has a blank one.
struct FareRule {
  FareCondition condition;
  FareClassIndex fare;

  friend auto operator<=>(const FareRule&, const FareRule&) = default;
};

struct FaresV1 {
  IndexedVector<StopIndex, std::optional<ZoneIndex>> zones;
  std::map<std::set<ZoneIndex>, ZoneSetIndex> zone_sets;
  IndexedVector<FareClassIndex, FareClass> classes;
  std::vector<FareRule> rules;
};

// Fares v2.

using NetworkIndex = Index<struct NetworkTag>;
using FareAreaIndex = Index<struct FareAreaTag>;
using TimeframeGroupIndex = Index<struct TimeframeGroupTag>;
using LegGroupIndex = Index<struct LegGroupTag>;
using MediumIndex = Index<struct MediumTag>;
using CategoryIndex = Index<struct CategoryTag>;
using ProductIndex = Index<struct ProductTag>;

struct FareMedium {
  std::string id;
  std::string name;
  bool is_concession = false;  // Only some passengers may have it, so it is never the default.
};

struct RiderCategory {
  std::string id;
  std::string name;
  bool is_default = false;
};

// A row of fare_products.txt.
struct Offer {
  std::string name;
  std::optional<Money> price;         // Absent if the row is broken.
  std::optional<MediumIndex> medium;  // These two are for any if absent.
  std::optional<CategoryIndex> category;
};

struct Product {
  std::string id;
  std::vector<Offer> offers;
};

// In local time, from `start` to before `end`.
struct Timeframe {
  std::optional<ServiceIndex> service;  // Absent, for every day, only if it is broken.
  Seconds start = 0;
  Seconds end = kDay;
  bool broken = false;  // It spans all the time that its row could have meant.
};

struct LegScope {
  std::optional<NetworkIndex> network;
  std::optional<FareAreaIndex> from;
  std::optional<FareAreaIndex> to;

  friend auto operator<=>(const LegScope&, const LegScope&) = default;
};

struct LegRule {
  LegScope scope;
  std::optional<TimeframeGroupIndex> from_timeframe;
  std::optional<TimeframeGroupIndex> to_timeframe;
  std::optional<LegGroupIndex> group;
  ProductIndex product;
  int priority = 0;  // In a file without rule_priority, the number of areas that it names.
};

// Rides of one network that make a single fare leg.
struct JoinRule {
  std::optional<NetworkIndex> network;
  std::optional<StopIndex> from;  // Both are absent for a change within any one stop or station.
  std::optional<StopIndex> to;

  friend auto operator<=>(const JoinRule&, const JoinRule&) = default;
};

struct LegGroupPair {
  std::optional<LegGroupIndex> from;
  std::optional<LegGroupIndex> to;

  friend auto operator<=>(const LegGroupPair&, const LegGroupPair&) = default;
};

// The values are those of GTFS duration_limit_type.
enum class DurationSpan : uint8_t {
  kDepartureToArrival = 0,
  kDepartureToDeparture = 1,
  kArrivalToDeparture = 2,
  kArrivalToArrival = 3,
};

// The values are those of GTFS fare_transfer_type.
enum class TransferCharge : uint8_t {
  kInPlaceOfNextLeg = 0,  // A + AB
  kOnTopOfBothLegs = 1,   // A + AB + B
  kInPlaceOfBothLegs = 2  // AB
};

struct TransferRule {
  LegGroupPair groups;
  std::optional<int> count;  // These two are no limit if absent.
  std::optional<Seconds> duration;
  DurationSpan span = DurationSpan::kDepartureToArrival;
  TransferCharge charge = TransferCharge::kInPlaceOfNextLeg;
  std::optional<ProductIndex> product;  // Absent if it is free.
};

// What a blank field of a rule does not stand for, because other rules name it there.
struct BlankExceptions {
  std::set<NetworkIndex> networks;  // These three are empty in a file with rule_priority.
  std::set<FareAreaIndex> from_areas;
  std::set<FareAreaIndex> to_areas;
  std::set<LegGroupIndex> from_groups;
  std::set<LegGroupIndex> to_groups;
};

struct FaresV2 {
  IndexedVector<RouteIndex, std::optional<NetworkIndex>> networks;
  IndexedVector<StopIndex, std::vector<FareAreaIndex>> areas;  // A platform's own or its station's.
  std::set<RouteIndex> doubtful_routes;  // A broken row leaves their network or areas unknown.
  std::set<StopIndex> doubtful_stops;
  IndexedVector<TimeframeGroupIndex, std::vector<Timeframe>> timeframes;
  IndexedVector<MediumIndex, FareMedium> media;
  IndexedVector<CategoryIndex, RiderCategory> categories;
  IndexedVector<ProductIndex, Product> products;
  std::vector<LegRule> leg_rules;
  std::vector<JoinRule> join_rules;
  std::vector<TransferRule> transfer_rules;
  BlankExceptions exceptions;
};

using FareTables = std::variant<FaresV1, FaresV2>;

// One publisher's tables, and where its records start among those of the whole feed.
struct FarePart {
  std::shared_ptr<const FareTables> tables;  // Never null.
  std::string id_prefix;                     // Goes before each id that callers see.
  AgencyIndex first_agency;
  StopIndex first_stop;
  RouteIndex first_route;
  ServiceIndex first_service;
  size_t stop_count = 0;
  size_t route_count = 0;
};

struct Fares {
  std::vector<FarePart> parts;  // Only those that have fares, and at least one.
};

struct Feed;

// Sorts the rules, and gives them to a feed that is not the result of a merge.
void SetFares(FareTables tables, Feed& feed);

// Of a feed that is not the result of a merge: 1 or 2, or 0 if it has no fares.
int FaresVersion(const Feed& feed);

// Call it before the part's records are appended to those of `whole`.
void AppendFares(const Feed& part, const std::string& id_prefix, Feed& whole);

}  // namespace hubline
