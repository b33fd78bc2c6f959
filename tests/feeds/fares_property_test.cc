// Holds the pricing to a brute force, on random tables. That reads the rows as text, tries every
// way to pay, and shares no code with the readers or the pricing.
#include <gtest/gtest.h>

#include <algorithm>
#include <climits>
#include <map>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/feeds/fare_feed.h"
#include "tests/oracle/dice.h"

namespace hubline {
namespace {

using oracle::Dice;
using FareRow = std::map<std::string, std::string>;
using FareRows = std::vector<FareRow>;
using FareTables = std::map<std::string, FareRows>;
using FareIds = std::vector<std::string>;

struct PlainRide {
  std::string route;
  FareIds stops;
  int departure = 0;  // These two are in seconds from midnight.
  int arrival = 0;
  bool seated = false;
};
using PlainRides = std::vector<PlainRide>;

// What FareFeed holds.
std::string ZoneAt(const std::string& stop) {
  return FareRow{{"A", "1"}, {"B", "1"}, {"C", "2"}, {"D", "3"}, {"H1", "2"}, {"H2", "2"}}[stop];
}
std::string StationAt(const std::string& stop) { return stop[0] == 'H' ? "H" : stop; }
std::string NetworkOn(const PlainRide& ride) {
  return FareRow{{"R", "bus"}, {"Q", "bus"}, {"X", "rail"}}[ride.route];
}
std::string AgencyOn(const PlainRide& ride) { return ride.route == "F" ? "b" : "a"; }

bool BlankOr(const std::string& field, const std::string& value) {
  return field.empty() || field == value;
}
int NumberOr(const std::string& field, int if_blank) {
  return field.empty() || field == "-1" ? if_blank : std::stoi(field);
}
bool Names(const FareRows& rows, const std::string& column, const std::string& value) {
  return !value.empty() &&
         std::ranges::any_of(rows, [&](const FareRow& row) { return row.at(column) == value; });
}
void KeepLeast(std::optional<int> total, std::optional<int>& least) {
  if (total && (!least || *total < *least)) least = total;
}

class BruteForceV1 {
 public:
  explicit BruteForceV1(const FareTables& tables) : tables_(tables) {}

  std::optional<int> Total(const PlainRides& rides, size_t first = 0) const {
    if (first == rides.size()) return 0;
    std::optional<int> least;
    for (size_t cut = first + 1; cut <= rides.size(); ++cut) {
      if (cut < rides.size() && !MayCut(rides, cut)) continue;
      const std::optional<int> rest = Total(rides, cut);
      for (const FareRow& fare : tables_.at("fare_attributes.txt")) {
        if (!rest || !Covers(fare, {rides.begin() + first, rides.begin() + cut}, false)) continue;
        KeepLeast(std::stoi(fare.at("price")) + *rest, least);
      }
    }
    return least;
  }

 private:
  bool MayCut(const PlainRides& rides, size_t cut) const {
    if (rides[cut].seated && rides[cut].route == rides[cut - 1].route) return false;
    const auto is_inside = [&](size_t i) {
      return i > 0 && i < rides.size() &&
             StationAt(rides[i - 1].stops.back()) == StationAt(rides[i].stops[0]);
    };
    if (!is_inside(cut)) return true;
    size_t first = cut;
    size_t end = cut;
    while (is_inside(first)) --first;
    while (is_inside(end)) ++end;
    return std::ranges::none_of(tables_.at("fare_attributes.txt"), [&](const FareRow& fare) {
      return Covers(fare, {rides.begin() + first, rides.begin() + end}, true);
    });
  }

  bool Covers(const FareRow& fare, const PlainRides& rides, bool by_both_ends) const {
    int transfers = 0;
    for (size_t i = 0; i < rides.size(); ++i) {
      if (!BlankOr(fare.at("agency_id"), AgencyOn(rides[i]))) return false;
      if (!Allows(fare.at("fare_id"), rides[i].route, rides, by_both_ends)) return false;
      if (i == 0 || rides[i].seated) continue;
      if (++transfers > NumberOr(fare.at("transfers"), INT_MAX)) return false;
      const int after = rides[i].departure - rides[0].departure;
      if (after > NumberOr(fare.at("transfer_duration"), INT_MAX)) return false;
    }
    return true;
  }

  static std::set<std::string> ZonesPassed(const PlainRides& rides) {
    std::set<std::string> zones;
    for (const PlainRide& ride : rides) {
      if (ride.stops.front() == "N" || ride.stops.back() == "N") return {"unknown"};
      for (const std::string& stop : ride.stops) zones.insert(ZoneAt(stop));
    }
    zones.erase("");
    return zones;
  }

  bool Allows(const std::string& fare, const std::string& route, const PlainRides& rides,
              bool by_both_ends) const {
    const FareRows& rules = tables_.at("fare_rules.txt");
    std::map<FareRow, std::set<std::string>> contained;
    for (FareRow rule : rules) {
      if (by_both_ends && (rule["origin_id"].empty() || rule["destination_id"].empty())) continue;
      if (rule["fare_id"] != fare || !BlankOr(rule["route_id"], route) ||
          !BlankOr(rule["origin_id"], ZoneAt(rides.front().stops.front())) ||
          !BlankOr(rule["destination_id"], ZoneAt(rides.back().stops.back()))) {
        continue;
      }
      const std::string zone = rule.extract("contains_id").mapped();
      if (zone.empty()) return true;
      contained[rule].insert(zone);
    }
    const auto is_passed = [&](const auto& entry) { return entry.second == ZonesPassed(rides); };
    return (!by_both_ends && !Names(rules, "fare_id", fare)) ||
           std::ranges::any_of(contained, is_passed);
  }

  const FareTables& tables_;
};

class BruteForceV2 {
 public:
  BruteForceV2(const FareTables& tables, const FareChoice& choice, const PlainRides& rides)
      : tables_(tables), choice_(choice) {
    for (const PlainRide& ride : rides) {
      if (legs_.empty() || !Joins(legs_.back(), ride)) {
        legs_.push_back(ride);
      } else {
        legs_.back().stops.push_back(ride.stops.back());
        legs_.back().arrival = ride.arrival;
      }
    }
  }

  std::optional<int> Total() const { return Extend({}); }

 private:
  // One leg as it is paid for.
  struct Paid {
    std::string group;
    std::string medium;
    int own_price = 0;
    int total = 0;     // Of the journey so far.
    std::string pair;  // The groups as its transfer rule spells them. Empty if it has none.
  };

  bool Joins(const PlainRide& a, const PlainRide& b) const {
    const auto is_at = [](const std::string& field, const std::string& stop) {
      return field == stop || field == StationAt(stop);
    };
    const auto fits = [&](const FareRow& rule) {
      if (rule.at("from_network_id") != NetworkOn(a)) return false;
      if (rule.at("from_stop_id").empty())
        return StationAt(a.stops.back()) == StationAt(b.stops[0]);
      return is_at(rule.at("from_stop_id"), a.stops.back()) &&
             is_at(rule.at("to_stop_id"), b.stops[0]);
    };
    return NetworkOn(a) == NetworkOn(b) &&
           (b.seated || std::ranges::any_of(tables_.at("fare_leg_join_rules.txt"), fits));
  }

  FareIds AreasAt(const std::string& stop) const {
    FareIds areas;
    for (const FareRow& row : tables_.at("stop_areas.txt")) {
      if (row.at("stop_id") == stop) areas.push_back(row.at("area_id"));
    }
    if (!areas.empty()) return areas;
    return StationAt(stop) == stop ? FareIds{""} : AreasAt(StationAt(stop));
  }

  bool IsWithin(const std::string& group, int time) const {
    return group.empty() ||
           std::ranges::any_of(tables_.at("timeframes.txt"), [&](const FareRow& row) {
             return row.at("timeframe_group_id") == group &&
                    std::stoi(row.at("start_time")) <= time / 3600 &&
                    time / 3600 < std::stoi(row.at("end_time"));
           });
  }

  FareRows LegRules(const PlainRide& leg) const {
    const FareRows& rules = tables_.at("fare_leg_rules.txt");
    const bool has_priority = rules[0].contains("rule_priority");
    std::map<int, FareRows> by_rank;
    for (const FareRow& rule : rules) {
      const auto fits = [&](const std::string& column, const FareIds& values) {
        return std::ranges::any_of(values, [&](const std::string& value) {
          if (!rule.at(column).empty()) return rule.at(column) == value;
          return has_priority || !Names(rules, column, value);
        });
      };
      if (!fits("network_id", {NetworkOn(leg)}) || !fits("from_area_id", AreasAt(leg.stops[0])) ||
          !fits("to_area_id", AreasAt(leg.stops.back())) ||
          !IsWithin(rule.at("from_timeframe_group_id"), leg.departure) ||
          !IsWithin(rule.at("to_timeframe_group_id"), leg.arrival)) {
        continue;
      }
      const int blanks = rule.at("from_area_id").empty() + rule.at("to_area_id").empty();
      by_rank[has_priority ? -NumberOr(rule.at("rule_priority"), 0) : blanks].push_back(rule);
    }
    return by_rank.empty() ? FareRows() : by_rank.begin()->second;
  }

  FareRows Offers(const std::string& product, const std::string& medium) const {
    if (product.empty()) return {FareRow{{"amount", "0"}, {"fare_media_id", ""}}};
    FareRows offers = tables_.at("fare_products.txt");
    const std::string category = choice_.category_id.empty() ? "adult" : choice_.category_id;
    std::erase_if(offers, [&](const FareRow& row) {
      return row.at("fare_product_id") != product ||
             !BlankOr(row.at("rider_category_id"), category) ||
             (!medium.empty() && !BlankOr(row.at("fare_media_id"), medium));
    });
    return offers;
  }

  static bool IsInTime(const FareRow& rule, const PlainRide& first, const PlainRide& last) {
    const std::vector<int> spans = {last.arrival - first.departure,
                                    last.departure - first.departure,
                                    last.departure - first.arrival, last.arrival - first.arrival};
    return spans[std::stoi(rule.at("duration_limit_type"))] <=
           NumberOr(rule.at("duration_limit"), INT_MAX);
  }

  // Each way to reach `next` by a transfer rule.
  std::vector<Paid> Transfers(const std::vector<Paid>& paid, Paid next) const {
    if (paid.empty() || paid.back().group.empty() || next.group.empty()) return {};
    const Paid& last = paid.back();
    if (next.medium.empty()) next.medium = last.medium;
    if (!BlankOr(last.medium, next.medium)) return {};
    const FareRows& rules = tables_.at("fare_transfer_rules.txt");
    next.pair = (Names(rules, "from_leg_group_id", last.group) ? last.group : "") + ">" +
                (Names(rules, "to_leg_group_id", next.group) ? next.group : "");
    int count = 1;
    while (paid[paid.size() - count].pair == next.pair) ++count;

    std::map<int, std::vector<Paid>> by_limit;
    for (const FareRow& rule : rules) {
      const int limit = NumberOr(rule.at("transfer_count"), INT_MAX);
      if (rule.at("from_leg_group_id") + ">" + rule.at("to_leg_group_id") != next.pair ||
          limit < count || !IsInTime(rule, legs_[paid.size() - count], legs_[paid.size()])) {
        continue;
      }
      const std::vector<int> by_type = {0, next.own_price, last.pair.empty() ? -last.own_price : 0};
      for (const FareRow& offer : Offers(rule.at("fare_product_id"), next.medium)) {
        Paid& way = by_limit[limit].emplace_back(next);
        if (way.medium.empty()) way.medium = offer.at("fare_media_id");
        way.total = last.total + std::stoi(offer.at("amount")) +
                    by_type[std::stoi(rule.at("fare_transfer_type"))];
      }
    }
    return by_limit.empty() ? std::vector<Paid>() : by_limit.begin()->second;
  }

  std::optional<int> Extend(std::vector<Paid> paid) const {
    const int so_far = paid.empty() ? 0 : paid.back().total;
    if (paid.size() == legs_.size()) return so_far;
    std::optional<int> least;
    for (const FareRow& rule : LegRules(legs_[paid.size()])) {
      for (const FareRow& offer : Offers(rule.at("fare_product_id"), choice_.medium_id)) {
        const int price = std::stoi(offer.at("amount"));
        const std::string& medium =
            choice_.medium_id.empty() ? offer.at("fare_media_id") : choice_.medium_id;
        const Paid alone{rule.at("leg_group_id"), medium, price, so_far + price};
        std::vector<Paid> ways = Transfers(paid, alone);
        if (ways.empty()) ways.push_back(alone);
        for (const Paid& way : ways) {
          paid.push_back(way);
          KeepLeast(Extend(paid), least);
          paid.pop_back();
        }
      }
    }
    return least;
  }

  const FareTables& tables_;
  const FareChoice& choice_;
  PlainRides legs_;
};

// Each field is drawn from its column's values.
FareRows RandomRows(int count, const std::map<std::string, FareIds>& columns, Dice& dice) {
  FareRows rows(count);
  for (FareRow& row : rows) {
    for (const auto& [column, values] : columns) row[column] = dice.OneOf(values);
  }
  return rows;
}

FareTables RandomV1(Dice& dice) {
  FareRows fares = RandomRows(4,
                              {{"price", {"1", "2", "3", "5", "8"}},
                               {"currency_type", {"EUR"}},
                               {"transfers", {"", "", "0", "1", "2"}},
                               {"transfer_duration", {"", "1200", "3600"}},
                               {"agency_id", {"", "", "a", "b"}}},
                              dice);
  for (size_t i = 0; i < fares.size(); ++i) fares[i]["fare_id"] = absl::StrCat("f", i);
  const FareIds zones = {"", "", "", "", "1", "1", "2", "2"};
  return {{"fare_attributes.txt", fares},
          {"fare_rules.txt", RandomRows(dice.Between(1, 14),
                                        {{"fare_id", {"f0", "f1", "f2", "f3"}},
                                         {"route_id", {"", "", "R", "Q", "X"}},
                                         {"origin_id", zones},
                                         {"destination_id", zones},
                                         {"contains_id", {"", "", "1", "2", "3"}}},
                                        dice)}};
}

FareRows RandomProducts(Dice& dice) {
  FareRows rows;
  for (const char* id : {"p", "q", "r"}) {
    const FareRows drawn = RandomRows(dice.Between(1, 4),
                                      {{"fare_product_id", {id}},
                                       {"currency", {"EUR"}},
                                       {"fare_media_id", {"", "", "cash", "card"}},
                                       {"rider_category_id", {"", "", "adult", "child"}}},
                                      dice);
    for (FareRow row : std::set<FareRow>(drawn.begin(), drawn.end())) {
      row["amount"] = absl::StrCat(dice.Between(-1, 9));
      rows.push_back(row);
    }
  }
  return rows;
}

FareTables RandomV2(Dice& dice) {
  const FareIds areas = {"", "", "", "", "", "west", "east"};
  const FareIds times = {"", "", "", "", "peak"};
  const FareIds groups = {"", "g", "g", "h"};
  std::map<std::string, FareIds> leg_columns = {{"leg_group_id", groups},
                                                {"network_id", {"", "", "", "bus", "rail"}},
                                                {"from_area_id", areas},
                                                {"to_area_id", areas},
                                                {"from_timeframe_group_id", times},
                                                {"to_timeframe_group_id", times},
                                                {"fare_product_id", {"p", "q", "r"}}};
  if (dice.Percent(50)) leg_columns["rule_priority"] = {"", "0", "1", "2"};
  FareTables tables = {
      {"fare_media.txt", {FareRow{{"fare_media_id", "cash"}}, FareRow{{"fare_media_id", "card"}}}},
      {"rider_categories.txt",
       {FareRow{{"rider_category_id", "adult"}, {"is_default_fare_category", "1"}},
        FareRow{{"rider_category_id", "child"}, {"is_default_fare_category", "0"}}}}};
  tables["fare_products.txt"] = RandomProducts(dice);
  tables["fare_leg_rules.txt"] = RandomRows(dice.Between(2, 8), leg_columns, dice);
  tables["stop_areas.txt"] = RandomRows(
      6, {{"area_id", {"west", "east", "north"}}, {"stop_id", {"A", "B", "C", "H", "H1"}}}, dice);
  tables["timeframes.txt"] = RandomRows(2,
                                        {{"timeframe_group_id", {"peak"}},
                                         {"service_id", {"S"}},
                                         {"start_time", {"07:00:00", "08:00:00"}},
                                         {"end_time", {"09:00:00", "10:00:00"}}},
                                        dice);
  FareRows& joins = tables["fare_leg_join_rules.txt"] =
      RandomRows(dice.Between(0, 2),
                 {{"from_network_id", {"bus"}},
                  {"to_network_id", {"bus"}},
                  {"from_stop_id", {"", "A", "H"}},
                  {"to_stop_id", {"B", "H", "H2"}}},
                 dice);
  for (FareRow& join : joins) {
    if (join["from_stop_id"].empty()) join["to_stop_id"] = "";
  }
  tables["fare_transfer_rules.txt"] = RandomRows(dice.Between(1, 6),
                                                 {{"from_leg_group_id", groups},
                                                  {"to_leg_group_id", groups},
                                                  {"transfer_count", {"-1", "1", "2"}},
                                                  {"duration_limit", {"", "1200", "2400", "3600"}},
                                                  {"duration_limit_type", {"0", "1", "2", "3"}},
                                                  {"fare_transfer_type", {"0", "1", "2"}},
                                                  {"fare_product_id", {"", "p", "q", "r"}}},
                                                 dice);
  return tables;
}

PlainRides RandomRides(Dice& dice) {
  const FareIds stops = {"A", "B", "C", "D", "H1", "H2", "N"};
  PlainRides rides(dice.Between(1, 4));
  int time = dice.Between(42, 54) * 600;
  for (size_t i = 0; i < rides.size(); ++i) {
    PlainRide& ride = rides[i];
    ride.route = dice.OneOf({"R", "R", "Q", "X", "F"});
    ride.seated = i > 0 && dice.Percent(15);
    ride.stops.resize(dice.Between(2, 3));
    for (std::string& stop : ride.stops) stop = dice.OneOf(stops);
    if (i > 0 && (ride.seated || dice.Percent(50))) ride.stops[0] = rides[i - 1].stops.back();
    ride.departure = time += dice.Between(0, 1) * 600;
    ride.arrival = time += dice.Between(1, 2) * 600;
  }
  return rides;
}

Feed FeedWith(const FareTables& tables) {
  SmallFeed feed = FareFeed();
  for (const auto& [file, rows] : tables) {
    if (rows.empty()) continue;
    const auto name = [](std::string* out, const auto& field) { *out += field.first; };
    const auto value = [](std::string* out, const auto& field) { *out += field.second; };
    std::string& text = feed.files[file] = absl::StrJoin(rows[0], ",", name);
    for (const FareRow& row : rows) absl::StrAppend(&text, "\n", absl::StrJoin(row, ",", value));
  }
  return feed.Load().feed;
}

JourneyFare PricePlainRides(const Feed& feed, const PlainRides& plain, const FareChoice& choice) {
  std::vector<FareRide> rides;
  for (const PlainRide& ride : plain) {
    rides.push_back(RideOf(
        feed,
        absl::StrCat(ride.seated ? "+" : "", ride.route, " ", absl::StrJoin(ride.stops, " "), " ",
                     FormatTimeOfDay(ride.departure), " ", FormatTimeOfDay(ride.arrival))));
  }
  return PriceJourney(feed, rides, choice);
}

// Fails unless the tables also gave a fair share each of unknown, shared and separate fares.
template <typename BruteForce>
void CheckRandomFares(FareTables (*make_tables)(Dice&), BruteForce brute_force) {
  constexpr int kSeeds = 150;
  constexpr int kJourneys = 20;
  std::map<std::string, int> outcomes;
  for (int seed = 0; seed < kSeeds; ++seed) {
    std::mt19937_64 random(seed);
    Dice dice(random);
    const FareTables tables = make_tables(dice);
    const Feed feed = FeedWith(tables);
    for (int journey = 0; journey < kJourneys; ++journey) {
      const PlainRides rides = RandomRides(dice);
      const FareChoice choice{dice.OneOf({"", "", "cash", "card"}), dice.OneOf({"", "", "child"})};
      const JourneyFare fare = PricePlainRides(feed, rides, choice);
      std::optional<int> total;
      if (fare.total) total = fare.total->micros / kMicrosPerUnit;
      ASSERT_EQ(total, brute_force(tables, rides, choice))
          << "seed " << seed << ", journey " << journey;
      const bool shared = std::ranges::any_of(fare.purchases, [](const Purchase& purchase) {
        return purchase.first_ride != purchase.last_ride;
      });
      ++outcomes[!total ? "unknown" : shared ? "shared" : "separate"];
    }
  }
  for (const char* outcome : {"unknown", "shared", "separate"}) {
    EXPECT_GT(outcomes[outcome], kSeeds * kJourneys / 10) << outcome;
  }
}

TEST(FaresPropertyTest, V1EqualsTheBruteForce) {
  CheckRandomFares(RandomV1, [](const FareTables& tables, const PlainRides& rides,
                                const FareChoice&) { return BruteForceV1(tables).Total(rides); });
}

TEST(FaresPropertyTest, V2EqualsTheBruteForce) {
  CheckRandomFares(RandomV2,
                   [](const FareTables& tables, const PlainRides& rides, const FareChoice& choice) {
                     return BruteForceV2(tables, choice, rides).Total();
                   });
}

}  // namespace
}  // namespace hubline
