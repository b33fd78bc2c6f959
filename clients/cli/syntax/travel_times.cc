// The syntax of `reach`, `matrix` and `access`.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/syntax/program.h"
#include "clients/cli/syntax/shared_flags.h"

namespace hubline::cli {
namespace {

CLI::Option* AddWithin(CLI::App& command, std::vector<absl::Duration>& times, const char* help) {
  const auto read = [&times](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      absl::Duration& time = times.emplace_back();
      if (absl::ParseDuration(text, &time) && time >= absl::Seconds(1) && time <= absl::Hours(24))
        continue;
      throw CLI::ValidationError(absl::StrCat("--within ", Quoted(text),
                                              " is not a duration from 1s to 24h, such as 30m"));
    }
  };
  return command.add_option_function<std::vector<std::string>>("--within", read, help)
      ->type_name("DURATION,...")
      ->delimiter(',')
      ->allow_extra_args(false);
}

// Returns --window.
CLI::Option* AddWindow(CLI::App& command, WindowFlags& flags, const char* help) {
  CLI::Option* const window = AddDuration(command, "--window", flags.length, help);
  AddDuration(command, "--step", flags.step, "Between its departures (default 1m)")->needs(window);
  return window;
}

CLI::Option* AddWindowWithOnePercentile(CLI::App& command, WindowFlags& flags) {
  CLI::Option* const window =
      AddWindow(command, flags, "Go by a percentile over this long from --at");
  command.add_option("--percentile,--percentiles", flags.percentiles, "Default 50")
      ->type_name("N")
      ->delimiter(',')
      ->expected(1)
      ->allow_extra_args(false)
      ->needs(window);
  return window;
}

void AddReach(Program& program) {
  CLI::App& command = program.Add("reach", "List the stops or the areas within a travel time");
  auto& flags = program.NewFlags<ReachFlags>();
  AddText(command, "FROM", flags.from, "The origin")->required()->type_name("PLACE");
  command.add_option("--at,--time", flags.at, "Leave at this time (default now)")
      ->type_name("TIME");
  AddDuration(command, "--max_travel_time", flags.max_travel_time,
              "With the first wait (default 1h)");
  command.add_flag("--geojson", flags.geojson, "Print GeoJSON");
  command.add_flag("--polygons", flags.polygons, "Print areas in place of stops, as GeoJSON");
  AddWithin(command, flags.within, "Their travel times (default 15m,30m,45m,1h)")
      ->needs("--polygons")
      ->excludes("--max_travel_time");
  AddWindowWithOnePercentile(command, flags.window)->needs("--polygons");
  AddCommonOptionFlags(command, flags.options);
  AddRestrictionFlags(command, flags.options.restrictions);
  program.OnRun(command, [&] { return RunReach(program.Connect(), flags); });
}

void AddMatrixSide(CLI::App& command, const char* stops_flag, const char* file_flag,
                   MatrixSideFlags& flags) {
  AddTexts(command, stops_flag, flags.stops, "Stops or stations")
      ->type_name("STOP,STOP")
      ->delimiter(',');
  command
      .add_option(file_flag, flags.file, "CSV of stop_id, or of id,lat,lon; - is standard input")
      ->type_name("FILE");
}

void AddMatrix(Program& program) {
  CLI::App& command = program.Add("matrix", "Print travel times from many places to many, as CSV");
  auto& flags = program.NewFlags<MatrixFlags>();
  AddMatrixSide(command, "--from", "--from_file", flags.from);
  AddMatrixSide(command, "--to", "--to_file", flags.to);
  command.add_option("--time,--at", flags.time, "Leave at this time (default now)")
      ->type_name("TIME");
  AddDuration(command, "--max_travel_time", flags.max_travel_time,
              "With the first wait. Setting it makes a large matrix quicker");
  AddWindow(command, flags.window, "Give percentiles over this long from --time");
  command.add_option("--percentiles", flags.window.percentiles, "Default 50")
      ->type_name("N,N")
      ->delimiter(',')
      ->needs("--window");
  AddOptionFlags(command, flags.options);
  command.remove_option(command.get_option("--pareto_slack"));
  AddRestrictionFlags(command, flags.options.restrictions);
  command.callback([&flags] {
    if (flags.from != MatrixSideFlags() && flags.to != MatrixSideFlags()) return;
    throw CLI::ValidationError("matrix needs --from or --from_file, and --to or --to_file");
  });
  program.OnRun(command, [&] { return RunMatrix(program.Connect(), flags, program.timeout()); });
}

void AddAccess(Program& program) {
  CLI::App& command = program.Add("access", "Count the jobs or the like that each point can reach");
  auto& flags = program.NewFlags<AccessFlags>();
  command.add_option("--points", flags.points, "CSV of id,lat,lon; - is standard input")
      ->type_name("FILE")
      ->required();
  AddTexts(command, "--opportunities", flags.opportunities, "Its columns to add up")
      ->type_name("COLUMN,...")
      ->delimiter(',')
      ->required();
  AddWithin(command, flags.within, "Travel times, with the first wait")->required();
  command
      .add_option("--destinations", flags.destinations, "Take those columns from this CSV instead")
      ->type_name("FILE");
  command.add_option("--at,--time", flags.at, "Leave at this time (default now)")
      ->type_name("TIME");
  AddWindowWithOnePercentile(command, flags.window);
  command.add_flag("--geojson", flags.geojson, "Print GeoJSON in place of CSV");
  AddCommonOptionFlags(command, flags.options);
  AddRestrictionFlags(command, flags.options.restrictions);
  program.OnRun(command, [&] { return RunAccess(program.Connect(), flags, program.timeout()); });
}

}  // namespace

void AddTravelTimeCommands(Program& program) {
  AddReach(program);
  AddMatrix(program);
  AddAccess(program);
}

}  // namespace hubline::cli
