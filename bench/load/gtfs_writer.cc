#include "bench/load/gtfs_writer.h"

#include <zip.h>

#include <map>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace hubline {
namespace {

using Tables = std::map<std::string, std::string>;

std::string Field(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

void AddStops(const Feed& feed, Tables& tables) {
  std::string& stops = tables["stops.txt"] =
      "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n";
  for (const Stop& stop : feed.stops) {
    const Coordinates point = stop.coordinates.value_or(Coordinates());
    absl::StrAppendFormat(&stops, "%s,%s,%.7f,%.7f,%d,%s\n", Field(stop.id), Field(stop.name),
                          point.latitude, point.longitude, static_cast<int>(stop.kind),
                          stop.parent ? Field(feed.stops[*stop.parent].id) : "");
  }
}

void AddRoutes(const Feed& feed, Tables& tables) {
  std::string& agencies = tables["agency.txt"] = "agency_id,agency_name,agency_timezone\n";
  for (const Agency& agency : feed.agencies) {
    absl::StrAppend(&agencies, Field(agency.id), ",", Field(agency.name), ",", feed.zone.name(),
                    "\n");
  }
  std::string& routes = tables["routes.txt"] =
      "route_id,agency_id,route_short_name,route_long_name,route_type\n";
  for (const Route& route : feed.routes) {
    absl::StrAppendFormat(&routes, "%s,%s,%s,%s,%d\n", Field(route.id),
                          Field(feed.agencies[route.agency].id), Field(route.short_name),
                          Field(route.long_name), route.type);
  }
}

void AddServices(const Feed& feed, Tables& tables) {
  std::string& calendar = tables["calendar.txt"] =
      "service_id,start_date,end_date,monday,tuesday,wednesday,thursday,friday,saturday,sunday\n";
  for (const Service& service : feed.services) {
    absl::StrAppend(&calendar, Field(service.id), ",", FormatDate(service.first), ",",
                    FormatDate(service.last));
    for (const bool runs : service.weekdays) calendar += runs ? ",1" : ",0";
    calendar += '\n';
  }
}

void AddTrips(const Feed& feed, Tables& tables) {
  std::string& trips = tables["trips.txt"] = "trip_id,route_id,service_id,trip_headsign\n";
  std::string& calls = tables["stop_times.txt"] =
      "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n";
  for (const Trip& trip : feed.trips) {
    const std::string id = Field(trip.id);
    absl::StrAppend(&trips, id, ",", Field(feed.routes[trip.route].id), ",",
                    Field(feed.services[trip.service].id), ",", Field(trip.headsign), "\n");
    for (const Call& call : trip.calls) {
      absl::StrAppend(&calls, id, ",", FormatTimeOfDay(call.arrival), ",",
                      FormatTimeOfDay(call.departure), ",", Field(feed.stops[call.stop].id), ",",
                      call.sequence, "\n");
    }
  }
}

bool AddToZip(const std::string& name, const std::string& content, zip_t* zip) {
  constexpr int kQuickest = 1;
  zip_source_t* const source = zip_source_buffer(zip, content.data(), content.size(), 0);
  const zip_int64_t index = zip_file_add(zip, name.c_str(), source, 0);
  if (index < 0) zip_source_free(source);
  return index >= 0 && zip_set_file_compression(zip, index, ZIP_CM_DEFLATE, kQuickest) == 0;
}

}  // namespace

absl::Status WriteGtfsZip(const Feed& feed, const std::filesystem::path& path) {
  Tables tables;
  for (const auto add : {AddStops, AddRoutes, AddServices, AddTrips}) add(feed, tables);
  zip_t* const zip = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  if (zip == nullptr) return absl::UnavailableError(absl::StrCat("cannot create ", path.string()));
  bool added = true;
  for (const auto& [name, content] : tables) added = added && AddToZip(name, content, zip);
  if (added && zip_close(zip) == 0) return absl::OkStatus();
  const std::string cause = zip_strerror(zip);
  zip_discard(zip);
  return absl::UnavailableError(absl::StrCat("cannot write ", path.string(), ": ", cause));
}

}  // namespace hubline
