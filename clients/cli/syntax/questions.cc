// The syntax of `plan`, `route`, `profile`, `journey`, `watch`, `walk` and `batch`.

#include "clients/cli/commands/commands.h"
#include "clients/cli/syntax/program.h"
#include "clients/cli/syntax/shared_flags.h"

namespace hubline::cli {
namespace {

void AddDetailFlags(CLI::App& command, JourneyFlags& flags) {
  AddText(command, "--fare_media", flags.fare_media, "Pay with this (default the cheapest)")
      ->type_name("ID");
  AddText(command, "--rider_category", flags.rider_category,
          "Price for this category (default the feed's)")
      ->type_name("ID");
  AddLanguage(command, flags.language);
  command.add_flag("--calls", flags.calls, "Show the stops passed on each ride");
  command.add_flag("--steps", flags.steps,
                   "Show the streets of each walk, and with --json its line");
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  command.add_flag("--lines", flags.lines, "Add the line of each ride and walk")->needs("--json");
}

void AddJourneyFlags(CLI::App& command, JourneyFlags& flags) {
  AddText(command, "FROM", flags.from, "The origin")->required()->type_name("PLACE");
  AddText(command, "TO", flags.to, "The destination")->required()->type_name("PLACE");
  command.add_option("--at", flags.at, "Leave at or after this (default now)")->type_name("TIME");
  AddDetailFlags(command, flags);
}

void AddArriveBy(CLI::App& command, JourneyFlags& flags) {
  command.add_option("--arrive_by", flags.arrive_by, "Leave as late as will arrive by this")
      ->type_name("TIME")
      ->excludes("--at");
}

void AddEndWalkFlags(CLI::App& command, const std::string& end, EndWalkFlags& flags) {
  command
      .add_option("--" + end + "_walk_radius_m", flags.radius_meters,
                  "--walk_radius_m for that end alone")
      ->type_name("METRES");
  command.add_option("--" + end + "_walk_speed", flags.speed, "--walk_speed for that end alone")
      ->type_name("SPEED");
}

void AddPlan(Program& program) {
  CLI::App& command = program.Add("plan", "List the next good options, as an app would");
  auto& flags = program.NewFlags<PlanFlags>();
  AddJourneyFlags(command, flags.journey);
  AddArriveBy(command, flags.journey);
  command.add_flag("--legs", flags.legs, "Show each option leg by leg");
  command.add_flag("--ids", flags.ids, "Show each option's id, for `journey` and `watch`");
  command.add_option("--count", flags.count, "The most options, up to 20 (default 5)")
      ->type_name("N");
  AddText(command, "--page_token", flags.journey.page, "Earlier or later options of the same list")
      ->type_name("TOKEN");
  AddDuration(command, "--change_penalty", flags.change_penalty,
              "What a change counts as (default 8m)");
  command
      .add_option("--walk_reluctance", flags.walk_reluctance,
                  "Time on foot counts this many times (default 1.5)")
      ->type_name("FACTOR");
  command
      .add_option("--wait_reluctance", flags.wait_reluctance,
                  "The same for waiting at a change (default 1.5)")
      ->type_name("FACTOR");
  AddEndWalkFlags(command, "origin", flags.origin);
  AddEndWalkFlags(command, "destination", flags.destination);
  AddOptionFlags(command, flags.journey.options);
  command.remove_option(command.get_option("--pareto_slack"));
  AddRestrictionFlags(command, flags.journey.options.restrictions);
  program.OnRun(command, [&] { return RunPlan(program.Connect(), flags); });
}

void AddRoute(Program& program) {
  CLI::App& command = program.Add("route", "Find the best journey");
  auto& flags = program.NewFlags<JourneyFlags>();
  AddJourneyFlags(command, flags);
  command.add_flag("--pareto", flags.pareto, "Also show slower journeys with fewer rides");
  AddArriveBy(command, flags);
  AddOptionFlags(command, flags.options);
  AddRestrictionFlags(command, flags.options.restrictions);
  program.OnRun(command, [&] { return RunJourneys(program.Connect(), flags); });
}

void AddProfile(Program& program) {
  CLI::App& command = program.Add("profile", "List the best journeys over a window");
  auto& flags = program.NewFlags<JourneyFlags>();
  flags.profile = true;
  AddJourneyFlags(command, flags);
  command.add_option("--until", flags.until, "Leave before this (default an hour after --at)")
      ->type_name("TIME");
  command.add_flag("--full", flags.full, "Also show slower journeys with fewer rides");
  command.add_option("--page_size", flags.page_size, "Stop after this many, and print page tokens")
      ->type_name("N");
  AddText(command, "--page", flags.page, "The earlier or later page of the same question")
      ->type_name("TOKEN");
  AddOptionFlags(command, flags.options);
  AddRestrictionFlags(command, flags.options.restrictions);
  program.OnRun(command, [&] { return RunJourneys(program.Connect(), flags); });
}

// A journey is followed on the live timetable alone.
void AddLiveOptionFlags(CLI::App& command, OptionFlags& flags) {
  AddOptionFlags(command, flags);
  command.remove_option(command.get_option("--schedule_only"));
  AddRestrictionFlags(command, flags.restrictions);
}

void AddGetJourney(Program& program) {
  CLI::App& command = program.Add("journey", "Show a journey's present state");
  auto& flags = program.NewFlags<JourneyFlags>();
  AddText(command, "ID", flags.id, "From `plan --ids`, or from any --json")->required();
  AddDetailFlags(command, flags);
  AddLiveOptionFlags(command, flags.options);
  program.OnRun(command, [&] { return RunGetJourney(program.Connect(), flags); });
}

void AddWatch(Program& program) {
  CLI::App& command = program.Add("watch", "Find the best journey, and follow it until it is over");
  auto& flags = program.NewFlags<JourneyFlags>();
  AddJourneyFlags(command, flags);
  AddArriveBy(command, flags);
  AddText(command, "--journey_id", flags.id, "Follow this one, in place of FROM and TO")
      ->type_name("ID")
      ->excludes(command.get_option("FROM")->required(false),
                 command.get_option("TO")->required(false))
      ->excludes("--at", "--arrive_by");
  AddLiveOptionFlags(command, flags.options);
  command.callback([&command, &flags] {
    if (!flags.id.empty() || command.count("TO") > 0) return;
    throw CLI::ValidationError("watch needs FROM and TO, or --journey_id");
  });
  program.OnRun(command, [&] { return RunWatch(program.Connect(), flags, program.timeout()); });
}

void AddWalk(Program& program) {
  CLI::App& command = program.Add("walk", "Find a walk of up to 10 km");
  auto& flags = program.NewFlags<WalkFlags>();
  AddText(command, "FROM", flags.from, "The origin")->required()->type_name("PLACE");
  AddText(command, "TO", flags.to, "The destination")->required()->type_name("PLACE");
  command.add_option("--walk_speed", flags.speed, "In m/s (default 1.2)")->type_name("SPEED");
  command.add_flag("--wheelchair", flags.wheelchair, "Avoid steps");
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  program.OnRun(command, [&] { return RunWalk(program.Connect(), flags); });
}

void AddBatch(Program& program) {
  CLI::App& command = program.Add("batch", "Answer a CSV file of questions, as CSV");
  auto& flags = program.NewFlags<BatchFlags>();
  command.add_option("FILE", flags.file, "CSV of kind,from,to,time,until; - is standard input")
      ->required();
  AddOptionFlags(command, flags.options);
  AddRestrictionFlags(command, flags.options.restrictions);
  program.OnRun(command, [&] { return RunBatch(program.Connect(), flags); });
}

}  // namespace

void AddJourneyCommands(Program& program) {
  AddPlan(program);
  AddRoute(program);
  AddProfile(program);
  AddGetJourney(program);
  AddWatch(program);
  AddWalk(program);
  AddBatch(program);
}

}  // namespace hubline::cli
