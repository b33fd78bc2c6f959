// The syntax of `status`, `wait`, `health`, `reload`, `validate` and `loadtest`.

#include <optional>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/syntax/program.h"
#include "clients/cli/syntax/shared_flags.h"
#include "io/feeds/feed_source.h"

namespace hubline::cli {
namespace {

constexpr int kHighestLoadRate = 1'000'000;
constexpr absl::Duration kLongestLoad = absl::Minutes(10);
constexpr absl::Duration kHealthTimeout = absl::Seconds(3);

void AddStatus(Program& program) {
  CLI::App& command = program.Add("status", "Show what the server holds");
  auto& flags = program.NewFlags<StatusFlags>();
  command.add_flag(
      "--problems", flags.problems,
      "List the problems of each source's last message, and the routes that lack live times");
  command.add_flag("--json", flags.json, "Print the server's reply as JSON");
  program.OnRun(command, [&] { return RunStatus(program.Connect(), flags); });
}

void AddWait(Program& program) {
  program.OnRun(program.Add("wait", "Return once the feed is loaded and the labels are current"),
                [&] { return RunWait(program.Connect(), program.timeout()); });
}

void AddHealth(Program& program) {
  CLI::App& command = program.Add("health", "Exit with 0 if the server is ready, and otherwise 1");
  auto& liveness = program.NewFlags<bool>();
  command.add_flag("--liveness", liveness, "Ask only whether it is alive");
  program.OnRun(command, [&] {
    return RunHealth(program.Connect().WithTimeout(program.timeout().value_or(kHealthTimeout)),
                     liveness);
  });
}

void AddReload(Program& program) {
  CLI::App& command = program.Add("reload", "Make the server read its feeds again");
  auto& json = program.NewFlags<bool>();
  command.add_flag("--json", json, "Print the server's reply as JSON");
  program.OnRun(command, [&] { return RunReload(program.Connect(/*slow=*/true), json); });
}

void AddValidate(Program& program) {
  CLI::App& command = program.Add("validate", "Report on a GTFS feed, with no server");
  auto& flags = program.NewFlags<ValidateFlags>();
  command.add_option("FEED", flags.feed, "A zip, a folder or an http(s) URL")->required();
  command
      .add_option("--realtime", flags.realtime,
                  "Also match this GTFS-Realtime message to it; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command.add_flag("--strict", flags.strict, "Fail if the feed has any problem outside shapes.txt");
  command.add_flag("--all", flags.all, "List every problem, not just the first few of each kind");
  command.add_flag("--link_blocks", flags.link_blocks, "As for a server with this flag");
  command.add_option("--walk_radius_m", flags.walk_radius_meters, "As for a server with this flag")
      ->type_name("METRES");
  command.add_flag("--json", flags.json, "Print the report as JSON");
  command.callback([&flags] {
    RequireRange("--walk_radius_m", flags.walk_radius_meters.value_or(0), 0.0,
                 static_cast<int>(kLongestWalkRadiusMeters));
  });
  program.OnRun(command, [&] { return RunValidate(flags, program.timeout()); });
}

void AddLoadtest(Program& program) {
  CLI::App& command = program.Add("loadtest", "Measure the server under a load of questions");
  auto& flags = program.NewFlags<LoadtestFlags>();
  auto& duration = program.NewFlags<std::optional<absl::Duration>>();
  command
      .add_option("--rate", flags.rate, "Calls a second (default half of the peak, found first)")
      ->type_name("N");
  AddDuration(command, "--duration", duration, "Of each phase, up to 10m (default 10s)");
  command.add_option("--threads", flags.threads, "The most calls under way (default 32)")
      ->check(CLI::Range(1, 1000));
  command.add_option("--questions", flags.questions, "How many different ones (default 1000)")
      ->check(CLI::Range(1, 1'000'000));
  command.add_option("--seed", flags.seed, "For the random questions (default 1)")->type_name("N");
  command.add_option("--at", flags.at, "They leave from this (default now)")->type_name("TIME");
  command.add_option("--until", flags.until, "And before this (default an hour after --at)")
      ->type_name("TIME");
  command
      .add_option("--delays", flags.delays,
                  "Also time this many delays. They are real, until each is withdrawn")
      ->check(CLI::Range(0, 1000));
  command.add_option("--http", flags.http, "Also ask in JSON at this --http_listen, with no token")
      ->type_name("URL");
  command.add_flag("--json", flags.json, "Print the figures as JSON");
  command.callback([&flags, &duration] {
    flags.duration = duration.value_or(flags.duration);
    if (flags.duration <= absl::ZeroDuration() || flags.duration > kLongestLoad) {
      throw CLI::ValidationError(absl::StrCat("--duration ", absl::FormatDuration(flags.duration),
                                              " is not above zero and up to 10m"));
    }
    RequireRange("--rate", flags.rate.value_or(1), 1, kHighestLoadRate);
  });
  program.OnRun(command, [&] { return RunLoadtest(program.Connect(), flags); });
}

}  // namespace

void AddOperatorCommands(Program& program) {
  AddStatus(program);
  AddWait(program);
  AddHealth(program);
  AddReload(program);
  AddValidate(program);
  AddLoadtest(program);
}

}  // namespace hubline::cli
