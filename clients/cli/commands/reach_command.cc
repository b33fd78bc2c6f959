// `hubline reach`.

#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/travel_times.h"
#include "clients/cli/format/geojson.h"
#include "clients/cli/format/itinerary.h"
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

void PrintReachAsGeoJson(const v1::GetReachableStopsResponse& reach, absl::TimeZone zone) {
  PointFeatures features;
  for (const v1::ReachedStop& reached : reach.stops()) {
    const v1::Stop& stop = reached.stop();
    features.Print(stop.has_coordinates() ? &stop.coordinates() : nullptr,
                   absl::StrCat(R"("stop_id":)", JsonString(stop.id()), R"(,"stop_name":)",
                                JsonString(stop.name()), R"(,"arrival":)",
                                JsonString(FormatTime(reached.arrival_time().seconds(), zone)),
                                R"(,"travel_seconds":)", reached.travel_time().seconds(),
                                R"(,"rides":)", reached.rides()));
  }
}

void TellIfWithoutStop(const v1::AnswerInfo& info) {
  if (!info.has_nearest_stop()) return;
  TellOfPlacesWithoutStop(1, 1, "origin");
  Complain(absl::StrCat("the nearest stop is ", DescribeStop(info.nearest_stop()), ", ",
                        info.nearest_stop_meters(), " m away"));
}

absl::Status PrintPolygons(const Client& client, const ReachFlags& flags,
                           const v1::GetReachableStopsRequest& reach) {
  v1::GetIsochronesRequest request;
  *request.mutable_origin() = reach.origin();
  *request.mutable_options() = reach.options();
  SetDepartures(FromProto(reach.departure_time()), flags.window, request);
  for (const absl::Duration time : flags.within) *request.add_travel_times() = ToProto(time);
  if (reach.has_max_travel_time()) *request.add_travel_times() = reach.max_travel_time();
  ASSIGN_OR_RETURN(const v1::GetIsochronesResponse reply, client.GetIsochrones(request));
  std::cout << reply.geojson() << '\n';
  TellIfWithoutStop(reply.info());
  return absl::OkStatus();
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
  if (flags.polygons) return PrintPolygons(client, flags, request);
  ASSIGN_OR_RETURN(const v1::GetReachableStopsResponse reach, client.GetReachableStops(request));
  const absl::TimeZone zone = ZoneOrUtc(reach.info().time_zone());
  if (flags.geojson) {
    PrintReachAsGeoJson(reach, zone);
  } else {
    PrintReachAsCsv(reach, zone);
  }
  TellIfWithoutStop(reach.info());
  return absl::OkStatus();
}

}  // namespace hubline::cli
