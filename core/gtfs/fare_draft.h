// Fare tables while they are being read, and the steps that fill them.
//
// To drop a broken row could let a cheaper rule take its place. So a row that limits or hides
// others stays, with a product that has no price, and only the rides that it concerns lose theirs.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/feed/fares.h"
#include "core/gtfs/near_misses.h"
#include "core/gtfs/table.h"

namespace hubline {

struct Draft;

// Numbers ids in the order in which they come up, whether or not their own table has them.
template <typename I>
class IdNumbers {
 public:
  size_t size() const { return entries_.size(); }

  // Nothing for a blank id.
  std::optional<I> Number(std::string_view id) {
    return id.empty() ? std::nullopt : std::optional(EntryOf(id).index);
  }

  // For a row of the table that such ids come from. The id is then no longer unknown.
  std::optional<I> Define(std::string_view id) {
    if (!id.empty()) EntryOf(id).defined = true;
    return Number(id);
  }

  bool IsDefined(std::string_view id) const {
    const auto found = entries_.find(id);
    return found != entries_.end() && found->second.defined;
  }

  // For a row that puts a stop or route under an id. Nothing if that is blank, or if the ids have a
  // table that lacks it.
  std::optional<I> Assign(std::string_view id, bool has_table) {
    return has_table && !IsDefined(id) ? std::nullopt : Define(id);
  }

  // For a row of any other table, which is reported as `unknown` if the id is not defined.
  std::optional<I> Refer(Table& table, const Table::Column& column, std::string_view unknown) {
    if (!table[column].empty() && !IsDefined(table[column])) table.Report(unknown, column);
    if (!table[column].empty()) EntryOf(table[column]).referred_to = true;
    return Number(table[column]);
  }

  struct Unused {
    I index;
    std::string id;
    std::optional<I> meant;  // One in use that it nearly matches.
  };

  // The ids that no row refers to, in the order in which they came up.
  std::vector<Unused> ListUnused() const {
    NearMisses used;
    for (const auto& [id, entry] : entries_) {
      if (entry.referred_to) used.Add(id);
    }
    std::vector<Unused> unused;
    for (const auto& [id, entry] : entries_) {
      if (entry.referred_to) continue;
      const std::optional<std::string> near = used.Find(id);
      unused.push_back(
          {entry.index, id, near ? std::optional(entries_.at(*near).index) : std::nullopt});
    }
    std::ranges::sort(unused, {}, &Unused::index);
    return unused;
  }

 private:
  struct Entry {
    I index;
    bool defined = false;
    bool referred_to = false;
  };

  Entry& EntryOf(std::string_view id) {
    return entries_.try_emplace(std::string(id), Entry{I(entries_.size())}).first->second;
  }

  std::map<std::string, Entry, std::less<>> entries_;
};

struct FareDraftV1 {
  FaresV1 fares;
  IdNumbers<ZoneIndex> zones;
  std::map<std::string, std::optional<FareClassIndex>> classes;  // Absent for a dropped one.
  std::set<FareClassIndex> classes_with_rows;                    // In fare_rules.txt, sound or not.
  std::map<FareRule, std::set<ZoneIndex>> contained_zones;       // By the rest of their rule.
  bool has_orphan_rule = false;                                  // One whose fare_id is unknown.
  bool has_stray_rule = false;  // One whose fare_id is blank or misspelt.
};

struct FareDraftV2 {
  FaresV2 fares;
  IdNumbers<NetworkIndex> networks;
  IdNumbers<FareAreaIndex> areas;
  IdNumbers<TimeframeGroupIndex> timeframes;
  IdNumbers<MediumIndex> media;
  std::set<MediumIndex> transit_cards;
  std::set<MediumIndex> impersonal_media;  // Paper tickets, bank cards and apps.
  IdNumbers<CategoryIndex> categories;
  IdNumbers<ProductIndex> products;
  IdNumbers<LegGroupIndex> leg_groups;
  std::optional<ProductIndex> unpriced;  // What broken rules have for a product.
  bool has_priorities = false;
  bool has_stray_row = false;  // One that names no stop, route or timeframe group.
};

// fare_fields.cc. Each reports a value that it cannot read with `outcome`, such as "row dropped".
std::optional<Money> ReadPrice(Table& table, const Table::Column& amount,
                               const Table::Column& currency, std::string_view outcome);
// False for anything but a blank, which leaves `limit` alone, or a whole number from `least` on.
bool ReadFareLimit(Table& table, const Table::Column& column, int least, std::string_view outcome,
                   std::optional<int>& limit);

// Fares v1, in fare_classes.cc. In the order in which they must run, after the timetable's tables.
void ReadFareAttributes(Table& table, Draft& draft);
void ReadFareRules(Table& table, Draft& draft);
void FinishFaresV1(Draft& draft);

// Fares v2, likewise.
void ReadNetworks(Table& table, Draft& draft);           // fare_scopes.cc
void ReadRouteNetworks(Table& table, Draft& draft);      // fare_scopes.cc
void ReadAreas(Table& table, Draft& draft);              // fare_scopes.cc
void ReadStopAreas(Table& table, Draft& draft);          // fare_scopes.cc
void ReadTimeframes(Table& table, Draft& draft);         // fare_scopes.cc
void ReadFareMedia(Table& table, Draft& draft);          // fare_products.cc
void ReadRiderCategories(Table& table, Draft& draft);    // fare_products.cc
void ReadFareProducts(Table& table, Draft& draft);       // fare_products.cc
void ReadFareLegRules(Table& table, Draft& draft);       // fare_leg_rules.cc
void ReadFareLegJoinRules(Table& table, Draft& draft);   // fare_leg_rules.cc
void ReadFareTransferRules(Table& table, Draft& draft);  // fare_leg_rules.cc
void FinishFaresV2(Draft& draft);                        // fare_leg_rules.cc

// fare_scopes.cc. Takes the price from the rides of a network, area or timeframe whose id nearly
// matches one that the rules name.
void DoubtMisspeltScopes(Draft& draft);

// fare_scopes.cc. Gives each platform that has no area of its own those of its station.
void InheritFareAreas(const Feed& feed, FaresV2& fares);

// Finds the media that stand for reduced fares, in a feed with no rider categories.
void MarkConcessions(FareDraftV2& v2);  // fare_products.cc

}  // namespace hubline
