// The syntax of `delay`, `realtime push` and `realtime replay`.

#include <string>

#include "clients/cli/commands/commands.h"
#include "clients/cli/syntax/program.h"
#include "clients/cli/syntax/shared_flags.h"

namespace hubline::cli {
namespace {

constexpr double kSlowestReplay = 0.01;
constexpr int kFastestReplay = 1'000'000;

void AddDelay(Program& program) {
  CLI::App& command =
      program.Add("delay", "Report a delay, a skipped stop or a cancellation, or a file of them");
  auto& flags = program.NewFlags<DelayFlags>();
  program.OnRun(command, [&] { return RunDelay(program.Connect(flags.wait), flags); });
  AddText(command, "--trip", flags.trip, "The trip of one report")->type_name("TRIP_ID");
  command.add_option("--date", flags.date, "Its service date")->type_name("YYYYMMDD");
  command.add_option("--start_time", flags.start_time, "Which run, for a trip of frequencies.txt")
      ->type_name("H:MM:SS");
  command.add_option("--stop_sequence", flags.stop_sequence, "The call to delay from, or to skip")
      ->type_name("N");
  AddText(command, "--stop", flags.stop, "That call, by its stop")
      ->type_name("STOP_ID")
      ->excludes("--stop_sequence");
  AddDuration(command, "--delay", flags.delay, "Against the schedule; negative means early");
  command.add_flag("--skip", flags.skip, "Nobody gets on or off at that call")->excludes("--delay");
  command.add_flag("--cancel", flags.cancel, "Cancel the whole run")
      ->excludes("--stop_sequence", "--stop", "--delay", "--skip");
  command.add_flag("--withdraw", flags.withdraw, "Forget all that was reported about the run")
      ->excludes("--stop_sequence", "--stop", "--delay", "--skip", "--cancel");
  command
      .add_option("--file", flags.file,
                  "CSV of trip_id,service_date,stop_sequence,delay_seconds; - is standard input")
      ->type_name("FILE")
      ->excludes("--trip", "--date", "--start_time", "--stop_sequence", "--stop", "--delay",
                 "--skip", "--cancel", "--withdraw");
  command.add_flag("--wait", flags.wait, "Return only once the labels have caught up");
  command.callback([&command, &flags] {
    const auto has = [&command](const char* flag) { return command.count(flag) > 0; };
    const bool has_call = has("--stop_sequence") || has("--stop");
    const bool has_change =
        flags.cancel || flags.withdraw || (has_call && (flags.skip || has("--delay")));
    if (has("--file") || (has("--trip") && has("--date") && has_change)) return;
    throw CLI::ValidationError(
        "delay needs --file, or --trip and --date with one of: --cancel, --withdraw, or --delay "
        "or --skip with --stop_sequence or --stop");
  });
}

void AddSourceFlags(CLI::App& command, RealtimeFlags& flags, const std::string& source_help) {
  AddText(command, "--source", flags.source, source_help)->type_name("NAME");
  AddText(command, "--feed", flags.feed,
          "On a server with several feeds, the one that the ids belong to (default the source)")
      ->type_name("NAME");
  command.add_flag("--wait", flags.wait, "Go on only once the labels have caught up");
}

void AddPush(Program& program, CLI::App& realtime) {
  CLI::App& command = program.Add(realtime, "push", "Send one GTFS-Realtime message");
  auto& flags = program.NewFlags<RealtimeFlags>();
  command.add_option("FILE", flags.path, "Binary, perhaps gzipped; - is standard input")
      ->required();
  AddSourceFlags(command, flags, "Who is speaking. A snapshot replaces all that this source said");
  command.get_option("--source")->required();
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  program.OnRun(command, [&] { return RunPush(program.Connect(flags.wait), flags); });
}

void AddReplay(Program& program, CLI::App& realtime) {
  CLI::App& command = program.Add(realtime, "replay", "Send recorded messages at their own pace");
  auto& flags = program.NewFlags<RealtimeFlags>();
  flags.source = "replay";
  command.add_option("FOLDER", flags.path, "With a *.pb or *.pb.gz for each message")->required();
  AddSourceFlags(command, flags, "Who is speaking (default replay)");
  command.add_option("--speed", flags.speed, "This many times as fast as recorded (default 1)")
      ->type_name("N");
  command.callback(
      [&flags] { RequireRange("--speed", flags.speed, kSlowestReplay, kFastestReplay); });
  program.OnRun(command, [&] { return RunReplay(program.Connect(flags.wait), flags); });
}

}  // namespace

void AddUpdateCommands(Program& program) {
  AddDelay(program);
  CLI::App& realtime = program.Add("realtime", "Send GTFS-Realtime messages");
  AddPush(program, realtime);
  AddReplay(program, realtime);
}

}  // namespace hubline::cli
