#include "server/config/flags.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "io/fetch/fetcher.h"
#include "server/base/usable_memory.h"
#include "server/base/version.h"
#include "server/config/flag_parser.h"
#include "server/config/header_flags.h"

namespace hubline {
namespace {

constexpr int kHighestCallLimit = 100'000;

FlagValue ReadyWhenValue(ReadyWhen& target) {
  return {"WHAT[,WHAT]", "schedule, labels or realtime, or several with commas between", "schedule",
          [&target](const std::string& text) {
            std::set<std::string> words = absl::StrSplit(text, ',');
            words.erase("schedule");
            target.labels = words.erase("labels") > 0;
            target.realtime = words.erase("realtime") > 0;
            return words.empty();
          }};
}

absl::Status CheckFeedFlags(const Flags& flags) {
  // Not left to the parser, which would also refuse a switch that is turned off.
  if (flags.realtime.simulate && !flags.schedule.feeds.empty()) {
    return absl::InvalidArgumentError("--demo_delays excludes --gtfs");
  }
  return CheckFeedNames(flags.schedule.feeds);
}

void AddProcessFlags(CLI::App& app, Flags& flags) {
  app.add_flag("--demo_delays", flags.realtime.simulate,
               "Plays simulated delays into the demo city, as the realtime source \"demo\".");
  AddFlag(app, "--now", TimeValue(flags.now),
          "Sets the clock (RFC 3339), for an old feed. It runs on from there.");
  AddFlag(app, "--listen", AddressValue(flags.listen), "For gRPC. Port 0 picks a free one.");
  AddFlag(app, "--metrics_listen", AddressOrEmptyValue(flags.metrics_listen),
          "For Prometheus. Port 0 picks a free one, and empty turns it off.");
  AddFlag(app, "--ready_when", ReadyWhenValue(flags.ready_when),
          "What the health service waits for at start-up. It always waits for the schedule.");
  AddFlag(app, "--drain_delay", DurationValue(flags.drain_delay, 0, kHour),
          "After SIGTERM, says that it is not ready but takes new calls for this long.");
  AddFlag(app, "--drain_time", DurationValue(flags.drain_time, 0, kHour),
          "Then the calls under way get this long to finish.");
  app.add_option("--flag_file")
      ->description("More flags, one on each line as --NAME=VALUE.")
      ->type_name("FILE")
      ->take_last();
  AddFlag(app, "--log_format",
          ChoiceValue(flags.log_format, {{"text", LogFormat::kText}, {"json", LogFormat::kJson}}),
          "json writes one object on each line.");
  AddFlag(app, "--log_level",
          ChoiceValue(flags.log_level, {{"debug", LogLevel::debug},
                                        {"info", LogLevel::info},
                                        {"warning", LogLevel::warn},
                                        {"error", LogLevel::err}}),
          "The log goes to standard error.");
  app.add_flag("--request_log", flags.request_log,
               "Logs a line for each call, with none of its content.");
  app.set_version_flag("--version", absl::StrCat("hubline-server ", kServerVersion));
}

void AddLimitFlags(CLI::App& app, LimitFlags& limits) {
  // More would buy little, and a machine's memory is seldom all the server's own.
  constexpr int64_t kMostAutomaticMemory = int64_t{1} << 30;
  AddFlag(app, "--call_memory",
          SizeOrAutoValue(limits.memory, std::min(UsableMemory() / 4, kMostAutomaticMemory),
                          "a quarter of the container's or machine's memory, up to 1GiB"),
          "For all requests, replies, matrices and polled messages in flight.");
  AddFlag(app, "--max_message_size", SizeValue(limits.message_bytes, 1000, 250'000'000),
          "The largest update or matrix. Other requests may have 1MiB at most.");
  AddFlag(app, "--max_calls", IntegerValue(limits.calls, 1, kHighestCallLimit),
          "The most single calls under way for each role, and the most long ones beside them.");
  AddFlag(app, "--max_streams", IntegerValue(limits.streams, 0, kHighestCallLimit),
          "The most open streams for each role, watches apart. Each holds a thread.");
  AddFlag(app, "--max_watches", IntegerValue(limits.watches, 0, kHighestCallLimit),
          "The most streams of WatchJourney at once. Each holds a thread.");
  AddFlag(app, "--stall_time", DurationValue(limits.stall_time, 1, kDay),
          "Ends a call whose caller takes this long to send a request or to read a reply.");
  AddFlag(app, "--keepalive", DurationValue(limits.keepalive, 1, 2 * kHour),
          "Pings a client that has been silent for this long, and drops it if no answer comes\n"
          "in as long again.");
  AddFlag(app, "--max_connection_age", DurationValue(limits.connection_age, 0, 7 * kDay),
          "Then a client is asked to connect anew, and so finds new replicas. Its calls go on.\n"
          "0 means never.");
}

// What the command line gives for the flags whose defaults depend on others.
struct FeedArguments {
  std::vector<std::string> headers;
  std::optional<Seconds> reload_interval;
  std::string state_dir;
};

void AddFeedArguments(CLI::App& app, FeedArguments& arguments) {
  AddRepeated(app, "--gtfs_header", "[NAME=]HEADER", arguments.headers,
              "'Header: value' for that feed's requests, or @FILE with one on each line.\n"
              "It is never logged. Repeatable.");
  AddFlag(app, "--reload_interval", DurationOrAutoValue(arguments.reload_interval, 0, 7 * kDay),
          "Looks for a changed feed this often, and reloads. 0 means only on request.\n"
          "auto is 1h if any feed or map is a URL, and otherwise 0.");
  AddText(app, "--state_dir", "auto|none|FOLDER", arguments.state_dir,
          "Keeps the delay log and copies of downloaded feeds, to outlast a restart.\n"
          "Default: auto, under $XDG_STATE_HOME/hubline; none for the demo city or --now");
}

absl::Status ReadFeedArguments(const FeedArguments& arguments, Flags& flags) {
  const bool downloads =
      std::ranges::any_of(flags.schedule.feeds, IsUrl, &FeedLocation::path_or_url) ||
      std::ranges::any_of(flags.schedule.maps, IsUrl, &FeedLocation::path_or_url);
  flags.schedule.reload_interval = arguments.reload_interval.value_or(downloads ? kHour : 0);
  std::vector<FeedLocation*> feeds;
  feeds.reserve(flags.schedule.feeds.size());
  for (FeedLocation& feed : flags.schedule.feeds) feeds.push_back(&feed);
  RETURN_IF_ERROR(ReadHeaderFlags("--gtfs", arguments.headers, feeds));

  const bool is_real = !flags.schedule.feeds.empty() && !flags.now;
  if (!arguments.state_dir.empty() && arguments.state_dir != "auto") {
    if (arguments.state_dir != "none") flags.schedule.state_dir = {.path = arguments.state_dir};
  } else if (is_real) {
    flags.schedule.state_dir = AutomaticStateDir(flags.schedule.feeds, flags.listen.port);
  }
  return absl::OkStatus();
}

}  // namespace

bool IsOnlyOnLoopback(const Flags& flags) {
  return IsLoopback(flags.listen) && (!flags.http.listen || IsLoopback(*flags.http.listen));
}

absl::StatusOr<Flags> ParseFlags(const std::vector<std::string>& command_line) {
  Flags flags;
  SourceArguments sources;
  BrokerArguments broker;
  FeedArguments feeds;
  CLI::App app("Plans public transport journeys over gRPC, and keeps them right under delays.",
               "hubline-server");
  app.footer(
      "Each flag can also come from a variable, such as HUBLINE_LOG_LEVEL for --log_level.\n"
      "The command line wins over a variable, and a variable over --flag_file.");
  AddScheduleFlags(app, flags.schedule);
  AddFeedArguments(app, feeds);
  AddRealtimeFlags(app, flags.realtime, sources);
  AddPlannerFlags(app, flags.schedule.planner);
  std::optional<Seconds> publish_wait;
  AddFlag(app, "--publish_wait", DurationOrAutoValue(publish_wait, 0, kHour),
          "A polled document may stay hidden this long, while its labels are made.\n"
          "auto is half of --realtime_interval.");
  AddProcessFlags(app, flags);
  AddHttpFlags(app, flags.http);
  AddReplicaFlags(app, flags.replica, broker);
  AddLimitFlags(app, flags.limits);
  AddSecurityFlags(app, flags.security.arguments);

  const auto check = [&] {
    flags.schedule.planner.publish_wait =
        publish_wait ? absl::Seconds(*publish_wait) : absl::Seconds(flags.realtime.interval) / 2;
    RETURN_IF_ERROR(CheckFeedFlags(flags));
    RETURN_IF_ERROR(ReadSourceFlags(sources, flags.schedule.feeds, flags.realtime));
    RETURN_IF_ERROR(ReadFeedArguments(feeds, flags));
    RETURN_IF_ERROR(ReadBrokerFlags(broker, flags.replica.broker));
    return ReadSecurityFlags(IsOnlyOnLoopback(flags), flags.security);
  };
  ASSIGN_OR_RETURN(flags.text_to_print, ReadFlags(app, command_line, check));
  return flags;
}

}  // namespace hubline
