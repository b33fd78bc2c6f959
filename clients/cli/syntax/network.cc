// The syntax of `places`, `stops`, `routes`, `departures`, `trip`, `alerts` and `vehicles`.

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/place_reader.h"
#include "clients/cli/syntax/program.h"
#include "clients/cli/syntax/shared_flags.h"

namespace hubline::cli {
namespace {

void AddNearFlag(CLI::App& command, std::optional<v1::Coordinates>& near, const char* help) {
  const auto read = [&near](const std::string& text) {
    near = ParsePoint(text);
    if (near) return;
    throw CLI::ValidationError(
        absl::StrCat("--near ", Quoted(text), " is not such as 48.14,11.56"));
  };
  command.add_option_function<std::string>("--near", read, help)->type_name("LATITUDE,LONGITUDE");
}

template <typename Flags>
void AddNameSearchFlags(CLI::App& command, Flags& flags) {
  AddText(command, "NAME", flags.name, "All or part of it, or a stop's code; a typo will do");
  AddNearFlag(command, flags.near, "Nearest to this point first");
  command.add_option("--radius_m", flags.radius_meters, "Default 1000, or any with a name")
      ->type_name("METRES")
      ->needs("--near");
  command.add_option("--limit", flags.limit, "The most to list (default 20 for a search)")
      ->type_name("N")
      ->check(CLI::PositiveNumber);
}

void AddPlaces(Program& program) {
  CLI::App& command = program.Add("places", "Find stops, addresses and landmarks, or name a point");
  auto& flags = program.NewFlags<PlacesFlags>();
  AddNameSearchFlags(command, flags);
  const auto read_kinds = [&flags](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      v1::PlaceKind kind = v1::PLACE_KIND_UNSPECIFIED;
      v1::PlaceKind_Parse("PLACE_KIND_" + absl::AsciiStrToUpper(text), &kind);
      if (kind == v1::PLACE_KIND_UNSPECIFIED) {
        throw CLI::ValidationError(
            absl::StrCat("--kinds ", Quoted(text), " is none of stop, address, landmark, street"));
      }
      flags.kinds.push_back(kind);
    }
  };
  command
      .add_option_function<std::vector<std::string>>(
          "--kinds", read_kinds, "Only these, of stop, address, landmark, street")
      ->type_name("KIND,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  command.callback([&flags] {
    if (flags.name.empty() && !flags.near) throw CLI::RequiredError("NAME or --near");
  });
  program.OnRun(command, [&] { return RunPlaces(program.Connect(), flags); });
}

void AddStops(Program& program) {
  CLI::App& command =
      program.Add("stops", "Find stops by name, distance or area, or list them all");
  auto& flags = program.NewFlags<StopsFlags>();
  AddNameSearchFlags(command, flags);
  AddBox(command, flags.box, "Only in this area; lists up to 1000");
  command.add_flag("--children", flags.children,
                   "Also list the platforms and entrances of stations");
  command.add_flag("--csv", flags.csv, "Print CSV, which `matrix` can read");
  command.add_flag("--json", flags.json, "Print the server's reply as JSON")->excludes("--csv");
  program.OnRun(command, [&] { return RunStops(program.Connect(), flags); });
}

void AddRoutes(Program& program) {
  CLI::App& command = program.Add("routes", "List routes, or show one with its stops in order");
  auto& flags = program.NewFlags<RoutesFlags>();
  AddText(command, "NAME_OR_ID", flags.name, "An id, or all or part of a name");
  AddTexts(command, "--agency", flags.agencies, "Only this; may be repeated")
      ->type_name("AGENCY_ID");
  AddModes(command, flags.modes);
  AddLanguage(command, flags.language);
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  command.add_flag("--lines", flags.lines, "Add their lines")->needs("--json");
  program.OnRun(command, [&] { return RunRoutes(program.Connect(), flags); });
}

void AddDepartures(Program& program) {
  CLI::App& command = program.Add("departures", "Show the live departure board of some stops");
  auto& flags = program.NewFlags<DeparturesFlags>();
  AddTexts(command, "PLACE", flags.places, "Stops or stations, and at most one point or address")
      ->allow_extra_args()
      ->type_name("PLACE");
  AddNearFlag(command, flags.near, "The stops around this point");
  command.add_option("--radius_m", flags.radius_meters, "Around a point or address (default 400)")
      ->type_name("METRES");
  command.add_option("--at", flags.at, "From this time on (default now)")->type_name("TIME");
  AddDuration(command, "--window", flags.window, "How far ahead to look (default 24h)");
  command.add_option("--limit", flags.limit, "The most to list (default 20)")
      ->type_name("N")
      ->check(CLI::PositiveNumber);
  AddTexts(command, "--route", flags.routes, "Only this; may be repeated")->type_name("ROUTE_ID");
  AddModes(command, flags.modes);
  AddVersionFlags(command, flags.version);
  AddLanguage(command, flags.language);
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  command.callback([&flags] {
    if (flags.places.empty() && !flags.near) throw CLI::RequiredError("PLACE or --near");
  });
  program.OnRun(command, [&] { return RunDepartures(program.Connect(), flags); });
}

void AddTrip(Program& program) {
  CLI::App& command = program.Add("trip", "Show one run of a trip, with its live times");
  auto& flags = program.NewFlags<TripFlags>();
  AddText(command, "TRIP_ID", *flags.run.mutable_trip_id(), "The trip")->required();
  AddText(command, "--date", *flags.run.mutable_service_date(),
          "Its service date (default the run nearest to now)")
      ->type_name("YYYYMMDD");
  AddText(command, "--start_time", *flags.run.mutable_start_time(),
          "Which run, for a trip of frequencies.txt")
      ->type_name("H:MM:SS");
  AddVersionFlags(command, flags.version);
  AddLanguage(command, flags.language);
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  command.add_flag("--lines", flags.lines, "Add its line")->needs("--json");
  program.OnRun(command, [&] { return RunTrip(program.Connect(), flags); });
}

void AddAlerts(Program& program) {
  CLI::App& command = program.Add("alerts", "List the alerts of the realtime sources");
  auto& flags = program.NewFlags<AlertsFlags>();
  AddTexts(command, "--route", flags.routes, "Those about it; may be repeated")
      ->type_name("ROUTE_ID");
  AddTexts(command, "--stop", flags.stops, "Those about it; may be repeated")->type_name("STOP");
  command.add_flag("--active", flags.active, "Only those in force now");
  AddLanguage(command, flags.language);
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  program.OnRun(command, [&] { return RunAlerts(program.Connect(), flags); });
}

void AddVehicles(Program& program) {
  CLI::App& command = program.Add("vehicles", "List where the vehicles are");
  auto& flags = program.NewFlags<VehiclesFlags>();
  AddTexts(command, "--route", flags.routes, "Only on this; may be repeated")
      ->type_name("ROUTE_ID");
  AddBox(command, flags.box, "Only in this area");
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  program.OnRun(command, [&] { return RunVehicles(program.Connect(), flags); });
}

}  // namespace

void AddNetworkCommands(Program& program) {
  AddPlaces(program);
  AddStops(program);
  AddRoutes(program);
  AddDepartures(program);
  AddTrip(program);
  AddAlerts(program);
  AddVehicles(program);
}

}  // namespace hubline::cli
