// Fares v2, where and when rules hold: networks.txt, route_networks.txt, areas.txt, stop_areas.txt
// and timeframes.txt.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/gtfs/draft.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

template <typename I>
void DefineFareIds(Table& table, std::string_view column, IdNumbers<I>& ids) {
  const auto id = table.Find(column);
  while (table.Next()) {
    if (!ids.Define(table[id])) table.Report("row dropped: blank id", id);
  }
}

struct TimeframeColumns {
  Table::Column start, end, service;
};

Timeframe ReadTimeframe(Table& table, const TimeframeColumns& columns, Draft& draft) {
  Timeframe frame{.service = draft.service_ids.Find(table[columns.service])};
  if (frame.service) {
    draft.services_of_timeframes.insert(*frame.service);
  } else {
    table.Report("timeframe in doubt: unknown service", columns.service);
    frame.broken = true;
  }
  const auto read = [&](const Table::Column& column, Seconds if_blank) {
    return table[column].empty() ? std::optional(if_blank) : ParseTimeOfDay(table[column]);
  };
  const std::optional<Seconds> start = read(columns.start, 0);
  const std::optional<Seconds> end = read(columns.end, kDay);
  if (start && end && *start < *end && *end <= kDay) {
    frame.start = *start;
    frame.end = *end;
  } else {
    table.Report("timeframe in doubt: not a span within 00:00:00 to 24:00:00",
                 start ? columns.end : columns.start);
    frame.broken = true;
  }
  return frame;
}

void DoubtMisspeltNetworks(Draft& draft) {
  FaresV2& fares = draft.fares_v2.fares;
  for (const auto& [network, id, meant] : draft.fares_v2.networks.ListUnused()) {
    if (!meant) continue;
    draft.report.Add({"fare_leg_rules.txt", 0,
                      "routes have no fare: their network nearly matches a rule's",
                      absl::StrCat("network_id ", Quote(id))});
    for (const RouteIndex route : fares.networks.indices()) {
      if (fares.networks[route] == network) fares.doubtful_routes.insert(route);
    }
  }
}

void DoubtMisspeltAreas(Draft& draft) {
  FaresV2& fares = draft.fares_v2.fares;
  for (const auto& [area, id, meant] : draft.fares_v2.areas.ListUnused()) {
    if (!meant) continue;
    draft.report.Add({"stop_areas.txt", 0, "stops have no fare: their area nearly matches a rule's",
                      absl::StrCat("area_id ", Quote(id))});
    for (const StopIndex stop : fares.areas.indices()) {
      if (std::ranges::count(fares.areas[stop], area) > 0) fares.doubtful_stops.insert(stop);
    }
  }
}

void DoubtMisspeltTimeframes(Draft& draft) {
  FaresV2& fares = draft.fares_v2.fares;
  for (const auto& [group, id, meant] : draft.fares_v2.timeframes.ListUnused()) {
    draft.report.Add({"timeframes.txt", 0,
                      meant ? "timeframe in doubt: its group nearly matches a rule's"
                            : "rows have no effect: no rule names their group",
                      absl::StrCat("timeframe_group_id ", Quote(id))});
    if (!meant) continue;
    for (Timeframe frame : fares.timeframes[group]) {
      frame.broken = true;
      fares.timeframes[*meant].push_back(frame);
    }
  }
}

}  // namespace

void ReadNetworks(Table& table, Draft& draft) {
  DefineFareIds(table, "network_id", draft.fares_v2.networks);
}

void ReadRouteNetworks(Table& table, Draft& draft) {
  const auto network_id = table.Find("network_id");
  const auto route_id = table.Find("route_id");
  FareDraftV2& v2 = draft.fares_v2;
  const bool has_table = v2.networks.size() > 0;
  while (table.Next()) {
    const std::optional<NetworkIndex> network = v2.networks.Assign(table[network_id], has_table);
    const std::optional<RouteIndex> route = draft.route_ids.Find(table[route_id]);
    if (!route) {
      table.Report("row dropped: unknown route", route_id);
      v2.has_stray_row = v2.has_stray_row || table[route_id].empty();
      continue;
    }
    std::optional<NetworkIndex>& known = v2.fares.networks[*route];
    if (network && (!known || known == network)) {
      known = network;
    } else {
      table.Report("route has no fare: its network is unknown, or not its only one", route_id);
      v2.fares.doubtful_routes.insert(*route);
    }
  }
}

void ReadAreas(Table& table, Draft& draft) {
  DefineFareIds(table, "area_id", draft.fares_v2.areas);
}

void ReadStopAreas(Table& table, Draft& draft) {
  const auto area_id = table.Find("area_id");
  const auto stop_id = table.Find("stop_id");
  FareDraftV2& v2 = draft.fares_v2;
  const bool has_table = v2.areas.size() > 0;
  v2.fares.areas.Assign(draft.feed.stops.size(), {});
  while (table.Next()) {
    const std::optional<StopIndex> stop = draft.stop_ids.Find(table[stop_id]);
    if (!stop) {
      table.Report("row dropped: unknown stop", stop_id);
      v2.has_stray_row = v2.has_stray_row || table[stop_id].empty();
    } else if (const auto area = v2.areas.Assign(table[area_id], has_table)) {
      v2.fares.areas[*stop].push_back(*area);
    } else {
      table.Report("stop has no fare: unknown area", area_id);
      v2.fares.doubtful_stops.insert(*stop);
    }
  }
  for (std::vector<FareAreaIndex>& areas : v2.fares.areas) {
    std::ranges::sort(areas);
    areas.erase(std::ranges::unique(areas).begin(), areas.end());
  }
}

void DoubtMisspeltScopes(Draft& draft) {
  DoubtMisspeltNetworks(draft);
  DoubtMisspeltAreas(draft);
  DoubtMisspeltTimeframes(draft);
}

void InheritFareAreas(const Feed& feed, FaresV2& fares) {
  if (fares.areas.empty()) fares.areas.Assign(feed.stops.size(), {});
  for (const StopIndex stop : feed.stops.indices()) {
    const std::optional<StopIndex> station = feed.stops[stop].parent;
    if (!station || !fares.areas[stop].empty()) continue;
    fares.areas[stop] = fares.areas[*station];
    if (fares.doubtful_stops.contains(*station)) fares.doubtful_stops.insert(stop);
  }
}

void ReadTimeframes(Table& table, Draft& draft) {
  const auto id = table.Find("timeframe_group_id");
  const TimeframeColumns columns{table.Find("start_time"), table.Find("end_time"),
                                 table.Find("service_id")};
  FareDraftV2& v2 = draft.fares_v2;
  while (table.Next()) {
    const std::optional<TimeframeGroupIndex> group = v2.timeframes.Define(table[id]);
    if (!group) {
      table.Report("row dropped: blank id", id);
      v2.has_stray_row = true;
      continue;
    }
    if (!v2.fares.timeframes.Has(*group)) v2.fares.timeframes.Add({});
    v2.fares.timeframes[*group].push_back(ReadTimeframe(table, columns, draft));
  }
}

}  // namespace hubline
