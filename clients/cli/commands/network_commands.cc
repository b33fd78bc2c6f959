// `hubline places`, `hubline stops`, `hubline departures` and `hubline trip`.

#include <cmath>
#include <iostream>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/place_reader.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

// Prints stops one by one, as CSV or for a person.
class StopPrinter {
 public:
  explicit StopPrinter(bool csv) : csv_(csv) {}

  void Print(const v1::Stop& stop, std::optional<double> meters = std::nullopt) {
    Start();
    const std::string distance = meters ? absl::StrCat(std::lround(*meters)) : "";
    if (csv_) {
      std::cout << StopFields(stop) << ',' << EnumWord(v1::StopKind_Name(stop.kind()), "STOP_KIND_")
                << ',' << CsvField(stop.station_id()) << ',' << CsvField(stop.platform_code())
                << ',' << distance << '\n';
    } else {
      std::cout << DescribeStop(stop) << (stop.kind() == v1::STOP_KIND_STATION ? ", station" : "")
                << (meters ? ", " + distance + " m" : "") << '\n';
    }
  }

  // Prints the header once. Call it only after a reply, so that a failure prints none.
  void Start() {
    if (csv_ && !started_) {
      std::cout << kStopColumns << ",kind,station_id,platform_code,distance_meters\n";
    }
    started_ = true;
  }

 private:
  bool csv_;
  bool started_ = false;
};

absl::Status PrintAllStops(const Client& client, const StopsFlags& flags) {
  StopPrinter printer(flags.csv);
  v1::ListStopsResponse listed;
  int64_t count = 0;
  absl::Status status = client.ListStops([&](const v1::ListStopsResponse& part) {
    *listed.mutable_timetable() = part.timetable();
    for (const v1::Stop& stop : part.stops()) {
      const bool is_child = !stop.station_id().empty() || stop.kind() == v1::STOP_KIND_OTHER;
      if (is_child && !flags.children) continue;
      if (flags.limit && count++ >= *flags.limit) return false;
      if (flags.json) {
        *listed.add_stops() = stop;
      } else {
        printer.Print(stop);
      }
    }
    return std::cout.good();
  });
  if (!status.ok() || !flags.json) return status;
  return PrintJson(listed);
}

template <typename Request, typename Flags>
Request SearchOf(const Flags& flags) {
  Request request;
  request.set_name(flags.name);
  if (flags.near) *request.mutable_near() = *flags.near;
  if (flags.radius_meters) request.set_radius_meters(*flags.radius_meters);
  request.set_limit(flags.limit.value_or(0));
  return request;
}

void TellOfTheRest(int listed, int total, const char* noun) {
  if (total <= listed) return;
  Complain(absl::StrCat("listed ", listed, " of ", total, " ", noun, "s; --limit gives more"));
}

void PrintPlaces(const v1::SearchPlacesResponse& reply, const char* noun) {
  for (const v1::FoundPlace& place : reply.places()) {
    std::cout << DescribePlace(place);
    if (place.has_distance_meters())
      std::cout << ", " << std::lround(place.distance_meters()) << " m";
    std::cout << '\n';
  }
  if (reply.places().empty()) std::cout << "No " << noun << " fits.\n";
  if (!reply.credit().empty()) std::cout << "\nMap: " << Printable(reply.credit()) << '\n';
  TellOfTheRest(reply.places_size(), reply.total(), noun);
}

absl::Status AddToBoard(const v1::Place& place, v1::ListDeparturesRequest& request) {
  if (place.has_coordinates()) {
    if (request.has_near()) return absl::InvalidArgumentError("a board takes one point at most");
    *request.mutable_near() = place.coordinates();
  } else if (place.has_stop_id() && request.stop_id().empty()) {
    request.set_stop_id(place.stop_id());  // Which older servers know too.
  } else if (place.has_stop_id()) {
    request.add_stop_ids(place.stop_id());
  }
  const auto& stops = place.stop_list().stops();
  for (const v1::ListedStop& listed : stops) {
    // A group lists its own stops with no time, and then those that lie a walk away.
    if (listed.has_access_time() && !stops[0].has_access_time()) break;
    request.add_stop_ids(listed.stop_id());
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::ListDeparturesRequest> BoardOfPlaces(const Client& client,
                                                        const DeparturesFlags& flags) {
  v1::ListDeparturesRequest request;
  if (flags.near) *request.mutable_near() = *flags.near;
  PlaceReader places(client, Names::kWholeOrPart);
  for (const std::string& text : flags.places) {
    ASSIGN_OR_RETURN(const v1::Place place, places.Read("stop", text));
    RETURN_IF_ERROR(AddToBoard(place, request));
  }
  if (!flags.radius_meters) return request;
  if (!request.has_near()) {
    return absl::InvalidArgumentError("--radius_m needs a point or a place of the map");
  }
  request.set_radius_meters(*flags.radius_meters);
  return request;
}

}  // namespace

absl::Status RunPlaces(const Client& client, const PlacesFlags& flags) {
  auto request = SearchOf<v1::SearchPlacesRequest>(flags);
  for (const v1::PlaceKind kind : flags.kinds) request.add_kinds(kind);
  ASSIGN_OR_RETURN(const v1::SearchPlacesResponse reply, client.SearchPlaces(request));
  if (flags.json) return PrintJson(reply);
  PrintPlaces(reply, "place");
  return absl::OkStatus();
}

absl::Status RunStops(const Client& client, const StopsFlags& flags) {
  if (flags.name.empty() && !flags.near && !flags.box) return PrintAllStops(client, flags);
  // A person gets stops of one name together. Programs, and older servers, keep to single stops.
  if (!flags.children && !flags.csv && !flags.json && !flags.box) {
    auto search = SearchOf<v1::SearchPlacesRequest>(flags);
    search.add_kinds(v1::PLACE_KIND_STOP);
    const absl::StatusOr<v1::SearchPlacesResponse> places = client.SearchPlaces(search);
    if (places.ok()) PrintPlaces(*places, "stop");
    if (!absl::IsUnimplemented(places.status())) return places.status();
  }
  auto request = SearchOf<v1::SearchStopsRequest>(flags);
  request.set_include_children(flags.children);
  if (flags.box) {
    constexpr int kMostStopsInBox = 1000;  // The server's limit.
    *request.mutable_box() = *flags.box;
    request.set_limit(flags.limit.value_or(kMostStopsInBox));
  }
  ASSIGN_OR_RETURN(const v1::SearchStopsResponse reply, client.SearchStops(request));
  if (flags.json) return PrintJson(reply);

  StopPrinter printer(flags.csv);
  printer.Start();
  for (const v1::FoundStop& found : reply.stops()) {
    printer.Print(found.stop(), found.has_distance_meters() ? std::optional(found.distance_meters())
                                                            : std::nullopt);
  }
  if (reply.stops().empty() && !flags.csv) std::cout << "No stop fits.\n";
  TellOfTheRest(reply.stops_size(), reply.total(), "stop");
  return absl::OkStatus();
}

absl::Status RunDepartures(const Client& client, const DeparturesFlags& flags) {
  ASSIGN_OR_RETURN(const absl::Time time, TimeReader(client).ReadAndCheckDate("--at", flags.at));
  ASSIGN_OR_RETURN(v1::ListDeparturesRequest request, BoardOfPlaces(client, flags));
  *request.mutable_start_time() = ToProto(time);
  if (flags.window) *request.mutable_window() = ToProto(*flags.window);
  request.set_limit(flags.limit.value_or(0));
  for (const std::string& route : flags.routes) request.add_route_ids(route);
  for (const v1::Mode mode : flags.modes) request.add_modes(mode);
  request.set_schedule_only(flags.version.schedule_only);
  request.mutable_min_version()->set_sequence(flags.version.min_version);
  request.set_language(flags.language);
  ASSIGN_OR_RETURN(const v1::ListDeparturesResponse board, client.ListDepartures(request));
  if (flags.json) return PrintJson(board);
  std::cout << DescribeBoard(board);
  return absl::OkStatus();
}

absl::Status RunTrip(const Client& client, const TripFlags& flags) {
  v1::GetTripRequest request;
  *request.mutable_run() = flags.run;
  request.set_include_line(flags.lines);
  request.set_language(flags.language);
  request.set_schedule_only(flags.version.schedule_only);
  request.mutable_min_version()->set_sequence(flags.version.min_version);
  ASSIGN_OR_RETURN(const v1::GetTripResponse trip, client.GetTrip(request));
  if (flags.json) return PrintJson(trip);
  std::cout << DescribeTrip(trip);
  return absl::OkStatus();
}

}  // namespace hubline::cli
