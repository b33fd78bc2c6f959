// feed_info.txt, agency.txt and routes.txt.
#include <algorithm>
#include <limits>

#include "absl/strings/ascii.h"
#include "core/csv/fields.h"
#include "core/gtfs/display_fields.h"
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

// The first known zone becomes the feed's. Returns the agency's, if that is another.
std::optional<absl::TimeZone> ReadZone(Table& table, const Table::Column& column, Draft& draft) {
  const std::optional<absl::TimeZone> zone = LoadZone(table.Text(column));
  if (!zone) {
    table.Report("time zone ignored: not in the tz database", column);
    if (!draft.unknown_zone) draft.unknown_zone = table.Text(column);
  } else if (!draft.zone) {
    draft.zone = zone;
  } else if (*zone != *draft.zone) {
    table.Report("agency keeps its own time zone: an earlier one has another", column);
    return zone;
  }
  return std::nullopt;
}

// A route runs whoever operates it, so an unknown agency is made up, without a name.
AgencyIndex FindAgency(Table& table, const Table::Column& column, size_t stated_agencies,
                       Draft& draft) {
  if (table[column].empty() && stated_agencies == 1) return AgencyIndex(0);
  const std::optional<AgencyIndex> agency = draft.agency_ids.Find(table[column]);
  if (!agency || agency->value() >= stated_agencies) {
    table.Report("agency left nameless: not in agency.txt", column);
  }
  return agency ? *agency : draft.agency_ids.Add({.id = table.Text(column)}, draft.feed.agencies);
}

std::optional<Date> ReadFeedDate(Table& table, const Table::Column& column) {
  if (table[column].empty()) return std::nullopt;
  const std::optional<Date> date = ParseDateField(table[column]);
  if (!date) table.Report("date ignored: not a date as YYYYMMDD or YYYY-MM-DD", column);
  return date;
}

}  // namespace

// Abseil also takes a file's path or "localtime" for a zone, which a feed has no business naming.
std::optional<absl::TimeZone> LoadZone(const std::string& name) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || std::string_view("/_+-").find(c) != std::string_view::npos;
  };
  if (name.empty() || !absl::ascii_isupper(name[0]) || !std::ranges::all_of(name, allowed)) {
    return std::nullopt;
  }
  absl::TimeZone zone;
  return absl::LoadTimeZone(name, &zone) ? std::optional(zone) : std::nullopt;
}

void ReadFeedInfo(Table& table, Draft& draft) {
  const auto version = table.Find("feed_version");
  const auto start = table.Find("feed_start_date");
  const auto end = table.Find("feed_end_date");
  if (!table.Next()) return;
  FeedPart& part = draft.feed.parts.front();
  part.version = table[version];
  part.first_date = ReadFeedDate(table, start);
  part.last_date = ReadFeedDate(table, end);
  if (part.first_date && part.last_date && *part.last_date < *part.first_date) {
    table.Report("dates ignored: the feed ends before it starts", end);
    part.first_date = part.last_date = std::nullopt;
  }
}

void ReadAgencies(Table& table, Draft& draft) {
  const auto id = table.Find("agency_id");
  const auto name = table.Find("agency_name");
  const auto zone = table.Find("agency_timezone");
  const auto url = table.Find("agency_url");
  while (table.Next()) {
    if (draft.agency_ids.Find(table[id])) {
      table.Report("row dropped: an earlier row has its id", id);
    } else {
      draft.agency_ids.Add(
          {table.Text(id), table.Name(name), ReadZone(table, zone, draft), ReadUrl(table, url)},
          draft.feed.agencies);
    }
  }
}

void ReadRoutes(Table& table, Draft& draft) {
  const auto id = table.Find("route_id");
  const auto agency = table.Find("agency_id");
  const auto network = table.Find("network_id");
  const auto short_name = table.Find("route_short_name");
  const auto long_name = table.Find("route_long_name");
  const auto type = table.Find("route_type");
  const auto color = table.Find("route_color");
  const auto text_color = table.Find("route_text_color");
  const auto url = table.Find("route_url");
  const auto sort_order = table.Find("route_sort_order");
  const size_t stated_agencies = draft.feed.agencies.size();
  while (table.Next()) {
    if (!HasNewId(table, id, draft.route_ids)) continue;
    draft.fares_v2.fares.networks.Add(draft.fares_v2.networks.Define(table[network]));
    Route route{.id = table.Text(id),
                .short_name = table.Name(short_name),
                .long_name = table.Name(long_name),
                .agency = FindAgency(table, agency, stated_agencies, draft),
                .color = ReadColor(table, color),
                .text_color = ReadColor(table, text_color),
                .url = ReadUrl(table, url),
                .sort_order = ReadSortOrder(table, sort_order)};
    const std::optional<int> code = table.Code(type, std::numeric_limits<int>::max());
    if (code && !table[type].empty()) {
      route.type = *code;
    } else {
      table.Report("route taken for a bus: unreadable type", type);
    }
    draft.route_ids.Add(std::move(route), draft.feed.routes);
  }
}

}  // namespace hubline
