// stops.txt.
#include <cmath>

#include "core/csv/fields.h"
#include "core/gtfs/draft.h"

namespace hubline {
namespace {

// The values are those of GTFS location_type.
enum class Location : uint8_t { kPlatform, kStation, kEntrance, kNode, kBoardingArea };

// A parent may come after its children, so links wait until the file is read.
struct ParentLink {
  StopIndex child;
  Location location;
  std::string parent_id;
  int64_t line;
};

StopKind KindOf(Location location) {
  if (location == Location::kPlatform) return StopKind::kPlatform;
  return location == Location::kStation ? StopKind::kStation : StopKind::kOther;
}

std::optional<Coordinates> ReadCoordinates(Table& table, const Table::Column& lat,
                                           const Table::Column& lon, StopKind kind) {
  if (table[lat].empty() && table[lon].empty() && kind == StopKind::kOther) return std::nullopt;
  const std::optional<double> latitude = table.Decimal(lat);
  const std::optional<double> longitude = table.Decimal(lon);
  const bool latitude_sound = latitude && std::abs(*latitude) <= 90;
  if (!latitude_sound || !longitude || std::abs(*longitude) > 180) {
    return table.Reject("stop has no position: blank or unreadable coordinates",
                        latitude_sound ? lon : lat);
  }
  // Either of these would put unrelated stops on one spot, and footpaths between them.
  if (*latitude == 0 && *longitude == 0) {
    return table.Reject("stop has no position: 0, 0 is a placeholder", lat);
  }
  if (table.has_extra_fields() && ParseInteger(table[lat]) && ParseInteger(table[lon])) {
    return table.Reject("stop has no position: a decimal comma split its coordinates", lat);
  }
  return Coordinates{*latitude, *longitude};
}

void LinkParent(const ParentLink& link, Draft& draft) {
  const std::optional<StopIndex> parent = draft.stop_ids.Find(link.parent_id);
  const StopKind wanted =
      link.location == Location::kBoardingArea ? StopKind::kPlatform : StopKind::kStation;
  if (parent && link.location != Location::kStation && draft.feed.stops[*parent].kind == wanted) {
    draft.feed.stops[link.child].parent = parent;
    return;
  }
  draft.report.Add({"stops.txt", link.line,
                    parent ? "parent ignored: wrong location_type" : "parent ignored: unknown stop",
                    absl::StrCat("parent_station ", Quote(link.parent_id))});
}

std::optional<absl::TimeZone> ReadStopZone(Table& table, const Table::Column& column) {
  if (table[column].empty()) return std::nullopt;
  const std::optional<absl::TimeZone> zone = LoadZone(table.Text(column));
  if (!zone) table.Report("time zone ignored: not in the tz database", column);
  return zone;
}

// A station's zone overrides those of its parts.
void SettleStopZones(Draft& draft) {
  IndexedVector<StopIndex, Stop>& stops = draft.feed.stops;
  for (Stop& stop : stops) {
    for (auto above = stop.parent; above; above = stops[*above].parent) {
      if (stops[*above].zone) stop.zone = stops[*above].zone;
    }
  }
  for (Stop& stop : stops) {
    if (stop.zone == draft.zone) stop.zone.reset();
  }
}

}  // namespace

void ReadStops(Table& table, Draft& draft) {
  const auto id = table.Find("stop_id");
  const auto name = table.Find("stop_name");
  const auto lat = table.FindAny({"stop_lat", "lat", "latitude", "y"});
  const auto lon = table.FindAny({"stop_lon", "lon", "lng", "long", "longitude", "x"});
  const auto fare_zone = table.Find("zone_id");
  const auto type = table.Find("location_type");
  const auto parent = table.Find("parent_station");
  const auto platform_code = table.Find("platform_code");
  const auto stop_code = table.Find("stop_code");
  const auto wheelchair = table.Find("wheelchair_boarding");
  const auto zone = table.Find("stop_timezone");
  std::vector<ParentLink> links;
  while (table.Next()) {
    if (!HasNewId(table, id, draft.stop_ids)) continue;
    const std::optional<int> code = table.Code(type, static_cast<int>(Location::kBoardingArea));
    if (!code) {
      table.Report("stop dropped: unknown location_type", type);
      continue;
    }
    draft.fares_v1.fares.zones.Add(draft.fares_v1.zones.Define(table[fare_zone]));
    const auto location = static_cast<Location>(*code);
    const StopIndex stop =
        draft.stop_ids.Add({.id = table.Text(id),
                            .name = table.Name(name),
                            .coordinates = ReadCoordinates(table, lat, lon, KindOf(location)),
                            .kind = KindOf(location),
                            .platform_code = table.Text(platform_code),
                            .wheelchair = table.ReadProvision(wheelchair),
                            .is_entrance = location == Location::kEntrance,
                            .code = table.Text(stop_code),
                            .zone = ReadStopZone(table, zone)},
                           draft.feed.stops);
    if (!table[parent].empty()) links.push_back({stop, location, table.Text(parent), table.line()});
  }
  for (const ParentLink& link : links) LinkParent(link, draft);
  SettleStopZones(draft);
}

}  // namespace hubline
