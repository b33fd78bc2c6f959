// `hubline reach`.

#include <iostream>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "core/feed/time.h"

namespace hubline::cli {
namespace {

void PrintReachAsCsv(const v1::GetReachableStopsResponse& reach, absl::TimeZone zone) {
  std::cout << kStopColumns << ",arrival,travel_seconds,rides\n";
  for (const v1::ReachedStop& reached : reach.stops()) {
    std::cout << StopFields(reached.stop()) << ','
              << FormatTime(reached.arrival_time().seconds(), zone) << ','
              << reached.travel_time().seconds() << ',' << reached.rides() << '\n';
  }
}

// RFC 7946 puts the longitude first, and gives a feature with no position a null geometry.
std::string GeometryOf(const v1::Stop& stop) {
  if (!stop.has_coordinates()) return "null";
  return absl::StrCat(R"({"type":"Point","coordinates":[)", Degrees(stop.coordinates().longitude()),
                      ",", Degrees(stop.coordinates().latitude()), "]}");
}

void PrintReachAsGeoJson(const v1::GetReachableStopsResponse& reach, absl::TimeZone zone) {
  std::cout << R"({"type":"FeatureCollection","features":[)";
  const char* separator = "\n";
  for (const v1::ReachedStop& reached : reach.stops()) {
    const v1::Stop& stop = reached.stop();
    std::cout << std::exchange(separator, ",\n") << R"({"type":"Feature","geometry":)"
              << GeometryOf(stop) << R"(,"properties":{"stop_id":)" << JsonString(stop.id())
              << R"(,"stop_name":)" << JsonString(stop.name()) << R"(,"arrival":)"
              << JsonString(FormatTime(reached.arrival_time().seconds(), zone))
              << R"(,"travel_seconds":)" << reached.travel_time().seconds() << R"(,"rides":)"
              << reached.rides() << "}}";
  }
  std::cout << "\n]}\n";
}

}  // namespace

absl::Status RunReach(const Client& client, const ReachFlags& flags) {
  ASSIGN_OR_RETURN(const absl::Time time, TimeReader(client).ReadAndCheckDate("--at", flags.at));
  PlaceReader places(client, Names::kWhole);
  v1::GetReachableStopsRequest request;
  ASSIGN_OR_RETURN(*request.mutable_origin(), places.Read("origin", flags.from));
  ASSIGN_OR_RETURN(*request.mutable_options(), ReadOptions(flags.options, places));
  *request.mutable_departure_time() = ToProto(time);
  if (flags.max_travel_time) *request.mutable_max_travel_time() = ToProto(*flags.max_travel_time);
  ASSIGN_OR_RETURN(const v1::GetReachableStopsResponse reach, client.GetReachableStops(request));
  const absl::TimeZone zone = ZoneOrUtc(reach.info().time_zone());
  if (flags.geojson) {
    PrintReachAsGeoJson(reach, zone);
  } else {
    PrintReachAsCsv(reach, zone);
  }
  return absl::OkStatus();
}

}  // namespace hubline::cli
