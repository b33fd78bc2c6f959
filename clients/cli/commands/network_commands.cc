// `hubline stops`, `hubline departures` and `hubline trip`.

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

}  // namespace

absl::Status RunStops(const Client& client, const StopsFlags& flags) {
  if (flags.name.empty() && !flags.near) return PrintAllStops(client, flags);
  v1::SearchStopsRequest request;
  request.set_name(flags.name);
  if (flags.near) *request.mutable_near() = *flags.near;
  if (flags.radius_meters) request.set_radius_meters(*flags.radius_meters);
  request.set_include_children(flags.children);
  request.set_limit(flags.limit.value_or(0));
  ASSIGN_OR_RETURN(const v1::SearchStopsResponse reply, client.SearchStops(request));
  if (flags.json) return PrintJson(reply);

  StopPrinter printer(flags.csv);
  printer.Start();
  for (const v1::FoundStop& found : reply.stops()) {
    printer.Print(found.stop(), found.has_distance_meters() ? std::optional(found.distance_meters())
                                                            : std::nullopt);
  }
  if (reply.stops().empty() && !flags.csv) std::cout << "No stop fits.\n";
  if (reply.total() > reply.stops_size()) {
    Complain(absl::StrCat("listed ", reply.stops_size(), " of ", reply.total(),
                          " stops; --limit gives more"));
  }
  return absl::OkStatus();
}

absl::Status RunDepartures(const Client& client, const DeparturesFlags& flags) {
  ASSIGN_OR_RETURN(const absl::Time time, TimeReader(client).ReadAndCheckDate("--at", flags.at));
  PlaceReader places(client, Names::kWholeOrPart);
  v1::ListDeparturesRequest request;
  ASSIGN_OR_RETURN(*request.mutable_stop_id(), places.ReadStop("stop", flags.stop));
  *request.mutable_start_time() = ToProto(time);
  if (flags.window) *request.mutable_window() = ToProto(*flags.window);
  request.set_limit(flags.limit.value_or(0));
  for (const std::string& route : flags.routes) request.add_route_ids(route);
  for (const v1::Mode mode : flags.modes) request.add_modes(mode);
  request.set_schedule_only(flags.version.schedule_only);
  request.mutable_min_version()->set_sequence(flags.version.min_version);
  ASSIGN_OR_RETURN(const v1::ListDeparturesResponse board, client.ListDepartures(request));
  if (flags.json) return PrintJson(board);
  std::cout << DescribeBoard(board);
  return absl::OkStatus();
}

absl::Status RunTrip(const Client& client, const TripFlags& flags) {
  v1::GetTripRequest request;
  *request.mutable_run() = flags.run;
  request.set_schedule_only(flags.version.schedule_only);
  request.mutable_min_version()->set_sequence(flags.version.min_version);
  ASSIGN_OR_RETURN(const v1::GetTripResponse trip, client.GetTrip(request));
  if (flags.json) return PrintJson(trip);
  std::cout << DescribeTrip(trip);
  return absl::OkStatus();
}

}  // namespace hubline::cli
