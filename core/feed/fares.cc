#include "core/feed/fares.h"

#include <algorithm>
#include <utility>

#include "core/feed/feed.h"

namespace hubline {
namespace {

void SortFareRules(FaresV1& fares) { std::ranges::sort(fares.rules); }

void SortFareRules(FaresV2& fares) {
  std::ranges::stable_sort(fares.leg_rules, {}, &LegRule::scope);
  std::ranges::sort(fares.join_rules);
  std::ranges::stable_sort(fares.transfer_rules, {}, &TransferRule::groups);
}

}  // namespace

void SetFares(FareTables tables, Feed& feed) {
  std::visit([](auto& fares) { SortFareRules(fares); }, tables);
  const FarePart part{.tables = std::make_shared<const FareTables>(std::move(tables)),
                      .stop_count = feed.stops.size(),
                      .route_count = feed.routes.size()};
  feed.fares = std::make_shared<const Fares>(Fares{{part}});
}

int FaresVersion(const Feed& feed) {
  if (!feed.fares) return 0;
  return std::holds_alternative<FaresV1>(*feed.fares->parts.front().tables) ? 1 : 2;
}

void AppendFares(const Feed& part, const std::string& id_prefix, Feed& whole) {
  if (!part.fares) return;
  Fares fares = whole.fares ? *whole.fares : Fares();
  FarePart& added = fares.parts.emplace_back(part.fares->parts.front());
  added.id_prefix = id_prefix;
  added.first_agency = AgencyIndex(whole.agencies.size());
  added.first_stop = StopIndex(whole.stops.size());
  added.first_route = RouteIndex(whole.routes.size());
  added.first_service = ServiceIndex(whole.services.size());
  whole.fares = std::make_shared<const Fares>(std::move(fares));
}

}  // namespace hubline
