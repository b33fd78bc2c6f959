// Fares v1: fare_attributes.txt and fare_rules.txt.
#include <utility>

#include "absl/strings/str_replace.h"
#include "core/gtfs/draft.h"
#include "core/gtfs/near_misses.h"

namespace hubline {
namespace {

struct FareClassColumns {
  Table::Column id, price, currency, transfers, duration, agency;
};

std::optional<FareClass> ReadFareClass(Table& table, const FareClassColumns& columns,
                                       const Draft& draft) {
  constexpr std::string_view kOutcome = "fare dropped";
  const std::optional<Money> price = ReadPrice(table, columns.price, columns.currency, kOutcome);
  if (!price) return std::nullopt;
  if (price->micros < 0) return table.Reject("fare dropped: negative price", columns.price);
  FareClass fare{table.Text(columns.id), *price};
  if (!ReadFareLimit(table, columns.transfers, 0, kOutcome, fare.transfers) ||
      !ReadFareLimit(table, columns.duration, 0, kOutcome, fare.transfer_duration)) {
    return std::nullopt;
  }
  // Only a blank field stands for unlimited transfers.
  if (!columns.transfers.position) {
    table.Report("fare allows no transfer: there is no transfers column", columns.id);
    fare.transfers = 0;
  }
  if (table[columns.agency].empty()) return fare;
  fare.agency = draft.agency_ids.Find(table[columns.agency]);
  if (!fare.agency) return table.Reject("fare dropped: unknown agency", columns.agency);
  return fare;
}

void ReportFareInDoubt(const FareClass& fare, const char* reason, Draft& draft) {
  draft.report.Add({"fare_rules.txt", 0, reason, "fare_id " + Quote(fare.id)});
}

void AddContainsRules(bool in_doubt, Draft& draft) {
  FaresV1& fares = draft.fares_v1.fares;
  for (const auto& [rest, zones] : draft.fares_v1.contained_zones) {
    if (in_doubt) {
      ReportFareInDoubt(fares.classes[rest.fare],
                        "contains_id not applied: a lost row may name another zone", draft);
      continue;
    }
    const ZoneSetIndex next(fares.zone_sets.size());
    fares.rules.emplace_back(rest).condition.contains =
        fares.zone_sets.try_emplace(zones, next).first->second;
  }
}

// A fare that has no rows in fare_rules.txt is for every ride.
void AddBlankRules(bool in_doubt, Draft& draft) {
  FaresV1& fares = draft.fares_v1.fares;
  for (const FareClassIndex fare : fares.classes.indices()) {
    if (draft.fares_v1.classes_with_rows.contains(fare)) continue;
    if (in_doubt) {
      ReportFareInDoubt(fares.classes[fare], "fare not applied: a lost row may be its only rule",
                        draft);
    } else {
      fares.rules.push_back({.fare = fare});
    }
  }
}

}  // namespace

void ReadFareAttributes(Table& table, Draft& draft) {
  const FareClassColumns columns{table.Find("fare_id"),           table.Find("price"),
                                 table.Find("currency_type"),     table.Find("transfers"),
                                 table.Find("transfer_duration"), table.Find("agency_id")};
  FareDraftV1& v1 = draft.fares_v1;
  while (table.Next()) {
    if (table[columns.id].empty()) {
      table.Report("row dropped: blank id", columns.id);
      continue;
    }
    const auto [entry, is_new] = v1.classes.try_emplace(table.Text(columns.id));
    if (!is_new) {
      table.Report("row dropped: an earlier row has its id", columns.id);
    } else if (std::optional<FareClass> fare = ReadFareClass(table, columns, draft)) {
      entry->second = v1.fares.classes.Add(*std::move(fare));
    }
  }
}

void ReadFareRules(Table& table, Draft& draft) {
  constexpr std::string_view kUnknownZone = "rule fits no ride: no stop is in its zone";
  const auto id = table.Find("fare_id");
  const auto route = table.Find("route_id");
  const auto origin = table.Find("origin_id");
  const auto destination = table.Find("destination_id");
  const auto contains = table.Find("contains_id");
  FareDraftV1& v1 = draft.fares_v1;
  NearMisses known;
  for (const auto& [fare_id, index] : v1.classes) known.Add(fare_id);
  while (table.Next()) {
    const auto named = v1.classes.find(table.Text(id));
    if (named == v1.classes.end()) {
      table.Report("row dropped: unknown fare", id);
      v1.has_orphan_rule = true;
      const std::string bare = absl::StrReplaceAll(table.Text(id), {{"\"", ""}});
      if (bare.empty() || known.Find(bare)) v1.has_stray_rule = true;
      continue;
    }
    if (!named->second) continue;  // The fare was reported.
    FareRule rule{{.route = draft.route_ids.Find(table[route])}, *named->second};
    v1.classes_with_rows.insert(rule.fare);
    if (!rule.condition.route && !table[route].empty()) {
      table.Report("row dropped: unknown route", route);
      continue;
    }
    rule.condition.origin = v1.zones.Refer(table, origin, kUnknownZone);
    rule.condition.destination = v1.zones.Refer(table, destination, kUnknownZone);
    if (const std::optional<ZoneIndex> zone = v1.zones.Refer(table, contains, kUnknownZone)) {
      v1.contained_zones[rule].insert(*zone);
    } else {
      v1.fares.rules.push_back(rule);
    }
  }
}

void FinishFaresV1(Draft& draft) {
  FareDraftV1& v1 = draft.fares_v1;
  if (v1.classes.empty()) return;
  const bool has_lost_rule =
      v1.has_stray_rule || draft.files_with_lost_rows.contains("fare_rules.txt");
  AddContainsRules(has_lost_rule, draft);
  // The rule of an unknown fare may be meant for one that would now undercut all others.
  AddBlankRules(has_lost_rule || (v1.has_orphan_rule && v1.classes.size() > 1), draft);
  SetFares(std::move(v1.fares), draft.feed);
}

}  // namespace hubline
