// The syntax of `stops`, `departures` and `trip`.

#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/place_reader.h"
#include "clients/cli/syntax/program.h"
#include "clients/cli/syntax/shared_flags.h"

namespace hubline::cli {
namespace {

void AddStops(Program& program) {
  CLI::App& command = program.Add("stops", "Find stops by name or by distance, or list them all");
  auto& flags = program.NewFlags<StopsFlags>();
  AddText(command, "NAME", flags.name, "All or part of it; case and accents do not count");
  const auto read_point = [&flags](const std::string& text) {
    flags.near = ParsePoint(text);
    if (flags.near) return;
    throw CLI::ValidationError(
        absl::StrCat("--near ", Quoted(text), " is not such as 48.14,11.56"));
  };
  command.add_option_function<std::string>("--near", read_point, "Nearest to this point first")
      ->type_name("LATITUDE,LONGITUDE");
  command.add_option("--radius_m", flags.radius_meters, "Default 1000, or any with a name")
      ->type_name("METRES")
      ->needs("--near");
  command.add_option("--limit", flags.limit, "The most to list (default 20 for a search)")
      ->type_name("N")
      ->check(CLI::PositiveNumber);
  command.add_flag("--children", flags.children,
                   "Also list the platforms and entrances of stations");
  command.add_flag("--csv", flags.csv, "Print CSV, which `matrix` can read");
  command.add_flag("--json", flags.json, "Print the server's reply as JSON")->excludes("--csv");
  program.OnRun(command, [&] { return RunStops(program.Connect(), flags); });
}

void AddDepartures(Program& program) {
  CLI::App& command = program.Add("departures", "Show a stop's live departure board");
  auto& flags = program.NewFlags<DeparturesFlags>();
  AddText(command, "STOP", flags.stop, "A stop or station")->required()->type_name("STOP");
  command.add_option("--at", flags.at, "From this time on (default now)")->type_name("TIME");
  AddDuration(command, "--window", flags.window, "How far ahead to look (default 24h)");
  command.add_option("--limit", flags.limit, "The most to list (default 20)")
      ->type_name("N")
      ->check(CLI::PositiveNumber);
  AddTexts(command, "--route", flags.routes, "Only this; may be repeated")->type_name("ROUTE_ID");
  AddModes(command, flags.modes);
  AddVersionFlags(command, flags.version);
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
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
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  program.OnRun(command, [&] { return RunTrip(program.Connect(), flags); });
}

}  // namespace

void AddNetworkCommands(Program& program) {
  AddStops(program);
  AddDepartures(program);
  AddTrip(program);
}

}  // namespace hubline::cli
