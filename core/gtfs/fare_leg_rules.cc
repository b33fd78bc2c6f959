// Fares v2, the rules: fare_leg_rules.txt, fare_leg_join_rules.txt and fare_transfer_rules.txt.
#include <algorithm>
#include <limits>
#include <utility>

#include "core/csv/fields.h"
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

constexpr std::string_view kRuleUnpriced = "rule gives no price";
constexpr std::string_view kUnknownNetwork = "rule fits no ride: unknown network";
constexpr int kBrokenPriority = std::numeric_limits<int>::max();

ProductIndex UnpricedProduct(FareDraftV2& v2) {
  if (!v2.unpriced) v2.unpriced = v2.fares.products.Add({.offers = {Offer()}});
  return *v2.unpriced;
}

ProductIndex ReadRuleProduct(Table& table, const Table::Column& column, FareDraftV2& v2) {
  if (v2.products.IsDefined(table[column])) return *v2.products.Number(table[column]);
  table.Report("rule gives no price: unknown product", column);
  return UnpricedProduct(v2);
}

std::optional<TimeframeGroupIndex> ReadRuleTimeframe(Table& table, const Table::Column& column,
                                                     FareDraftV2& v2) {
  const auto group = v2.timeframes.Refer(table, column, "rule gives no price: unknown timeframe");
  if (group && !v2.fares.timeframes.Has(*group)) {
    v2.fares.timeframes.Add({Timeframe{.broken = true}});
  }
  return group;
}

template <typename I>
void ExceptFromBlank(std::optional<I> named, std::set<I>& exceptions) {
  if (named) exceptions.insert(*named);
}

// Without rule_priority, a blank is for what no rule names, and yields to a rule that is exact.
void ApplyEmptySemantics(FaresV2& fares) {
  for (LegRule& rule : fares.leg_rules) {
    ExceptFromBlank(rule.scope.network, fares.exceptions.networks);
    ExceptFromBlank(rule.scope.from, fares.exceptions.from_areas);
    ExceptFromBlank(rule.scope.to, fares.exceptions.to_areas);
    rule.priority = (rule.scope.from ? 1 : 0) + (rule.scope.to ? 1 : 0);
  }
}

// For when a row is lost that might have kept some legs from them.
void UnpriceFallbackRules(FareDraftV2& v2) {
  const int highest = std::ranges::max(v2.fares.leg_rules, {}, &LegRule::priority).priority;
  const bool has_networks = v2.networks.size() > 0;
  const bool has_areas = v2.areas.size() > 0;
  for (LegRule& rule : v2.fares.leg_rules) {
    const LegScope& scope = rule.scope;
    if (rule.priority < highest || (has_networks && !scope.network) ||
        (has_areas && !(scope.from && scope.to))) {
      rule.product = UnpricedProduct(v2);
    }
  }
}

bool HasLostLegRows(const Draft& draft) {
  const auto has_lost = [&](const char* file) { return draft.files_with_lost_rows.contains(file); };
  return draft.fares_v2.has_stray_row || has_lost("fare_leg_rules.txt") ||
         has_lost("route_networks.txt") || has_lost("stop_areas.txt") || has_lost("timeframes.txt");
}

struct TransferRuleColumns {
  Table::Column from, to, count, duration, span, charge, product;
};

// False if the limit is broken, which leaves the rule with none.
bool ReadTransferDuration(Table& table, const TransferRuleColumns& columns, TransferRule& rule) {
  if (!ReadFareLimit(table, columns.duration, 0, kRuleUnpriced, rule.duration)) return false;
  if (!rule.duration) return true;
  const auto span = table.Code(columns.span, static_cast<int>(DurationSpan::kArrivalToArrival));
  if (!span || table[columns.span].empty()) {
    table.Report("rule gives no price: duration_limit_type is not 0 to 3", columns.span);
    rule.duration.reset();
    return false;
  }
  rule.span = static_cast<DurationSpan>(*span);
  return true;
}

bool ReadTransferCharge(Table& table, const Table::Column& column, TransferRule& rule) {
  const auto charge = table.Code(column, static_cast<int>(TransferCharge::kInPlaceOfBothLegs));
  if (!charge || table[column].empty()) {
    table.Report("rule gives no price: fare_transfer_type is not 0 to 2", column);
    return false;
  }
  rule.charge = static_cast<TransferCharge>(*charge);
  return true;
}

TransferRule ReadFareTransferRule(Table& table, const TransferRuleColumns& columns,
                                  FareDraftV2& v2) {
  constexpr std::string_view kUnknownGroup = "rule fits no ride: unknown leg group";
  constexpr int kUnlimited = -1;
  TransferRule rule{{v2.leg_groups.Refer(table, columns.from, kUnknownGroup),
                     v2.leg_groups.Refer(table, columns.to, kUnknownGroup)}};
  const bool has_count = ParseInteger(table[columns.count]) == kUnlimited ||
                         ReadFareLimit(table, columns.count, 1, kRuleUnpriced, rule.count);
  const bool has_duration = ReadTransferDuration(table, columns, rule);
  if (!has_count || !has_duration || !ReadTransferCharge(table, columns.charge, rule)) {
    rule.product = UnpricedProduct(v2);
  } else if (!table[columns.product].empty()) {
    rule.product = ReadRuleProduct(table, columns.product, v2);
  }
  return rule;
}

}  // namespace

void ReadFareLegRules(Table& table, Draft& draft) {
  constexpr std::string_view kUnknownArea = "rule fits no ride: unknown area";
  const auto group = table.Find("leg_group_id");
  const auto network = table.Find("network_id");
  const auto from = table.Find("from_area_id");
  const auto to = table.Find("to_area_id");
  const auto from_timeframe = table.Find("from_timeframe_group_id");
  const auto to_timeframe = table.Find("to_timeframe_group_id");
  const auto product = table.Find("fare_product_id");
  const auto priority = table.Find("rule_priority");
  FareDraftV2& v2 = draft.fares_v2;
  v2.has_priorities = priority.position.has_value();
  while (table.Next()) {
    LegRule rule{.scope = {v2.networks.Refer(table, network, kUnknownNetwork),
                           v2.areas.Refer(table, from, kUnknownArea),
                           v2.areas.Refer(table, to, kUnknownArea)},
                 .from_timeframe = ReadRuleTimeframe(table, from_timeframe, v2),
                 .to_timeframe = ReadRuleTimeframe(table, to_timeframe, v2),
                 .group = v2.leg_groups.Define(table[group]),
                 .product = ReadRuleProduct(table, product, v2)};
    std::optional<int> stated = 0;
    if (!ReadFareLimit(table, priority, 0, kRuleUnpriced, stated)) {
      stated = kBrokenPriority;
      rule.product = UnpricedProduct(v2);
    }
    rule.priority = *stated;
    v2.fares.leg_rules.push_back(rule);
  }
}

void ReadFareLegJoinRules(Table& table, Draft& draft) {
  const auto from_network = table.Find("from_network_id");
  const auto to_network = table.Find("to_network_id");
  const auto from = table.Find("from_stop_id");
  const auto to = table.Find("to_stop_id");
  FareDraftV2& v2 = draft.fares_v2;
  while (table.Next()) {
    const JoinRule rule{v2.networks.Refer(table, from_network, kUnknownNetwork),
                        draft.stop_ids.Find(table[from]), draft.stop_ids.Find(table[to])};
    const bool names_stops = !table[from].empty() || !table[to].empty();
    if (table[from_network] != table[to_network]) {
      table.Report("row dropped: its two networks differ", to_network);
    } else if (names_stops && !(rule.from && rule.to)) {
      table.Report("row dropped: unknown stop", rule.from ? to : from);
    } else {
      v2.fares.join_rules.push_back(rule);
    }
  }
}

void ReadFareTransferRules(Table& table, Draft& draft) {
  const TransferRuleColumns columns{
      table.Find("from_leg_group_id"),   table.Find("to_leg_group_id"),
      table.Find("transfer_count"),      table.Find("duration_limit"),
      table.Find("duration_limit_type"), table.Find("fare_transfer_type"),
      table.Find("fare_product_id")};
  FareDraftV2& v2 = draft.fares_v2;
  while (table.Next()) {
    TransferRule rule = ReadFareTransferRule(table, columns, v2);
    ExceptFromBlank(rule.groups.from, v2.fares.exceptions.from_groups);
    ExceptFromBlank(rule.groups.to, v2.fares.exceptions.to_groups);
    if (rule.groups.from && rule.groups.from == rule.groups.to && table[columns.count].empty()) {
      table.Report("rule prices one transfer only: blank transfer_count", columns.from);
      v2.fares.transfer_rules.emplace_back(rule).product = UnpricedProduct(v2);
      rule.count = 1;
    }
    v2.fares.transfer_rules.push_back(rule);
  }
}

void FinishFaresV2(Draft& draft) {
  constexpr char kLostRow[] = "fallback rules give no price: a lost row may be an exception";
  FareDraftV2& v2 = draft.fares_v2;
  if (v2.fares.leg_rules.empty()) return;
  DoubtMisspeltScopes(draft);
  InheritFareAreas(draft.feed, v2.fares);
  MarkConcessions(v2);
  if (!v2.has_priorities) ApplyEmptySemantics(v2.fares);
  if (HasLostLegRows(draft)) {
    draft.report.Add({"fare_leg_rules.txt", 0, kLostRow, ""});
    UnpriceFallbackRules(v2);
  }
  if (draft.files_with_lost_rows.contains("fare_transfer_rules.txt")) {
    draft.report.Add({"fare_transfer_rules.txt", 0, kLostRow, ""});
    for (TransferRule& rule : v2.fares.transfer_rules) {
      if (!rule.groups.from || !rule.groups.to) rule.product = UnpricedProduct(v2);
    }
  }
  SetFares(std::move(v2.fares), draft.feed);
}

}  // namespace hubline
