#include "server/config/flags.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "io/feeds/feed_source.h"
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

void AddProcessFlags(FlagParser& parser, Flags& flags) {
  parser.AddSwitch("--demo_delays", flags.realtime.simulate,
                   "Plays simulated delays into the demo city, as the realtime source \"demo\".");
  parser.Add("--now", TimeValue(flags.now),
             "Sets the clock (RFC 3339), for an old feed. It runs on from there.");
  parser.Add("--listen", AddressValue(flags.listen), "For gRPC. Port 0 picks a free one.");
  parser.Add("--metrics_listen", AddressOrEmptyValue(flags.metrics_listen),
             "For Prometheus. Port 0 picks a free one, and empty turns it off.");
  parser.Add("--ready_when", ReadyWhenValue(flags.ready_when),
             "What the health service waits for at start-up. It always waits for the schedule.");
  parser.Add("--drain_delay", DurationValue(flags.drain_delay, 0, kHour),
             "After SIGTERM, says that it is not ready but takes new calls for this long.");
  parser.Add("--drain_time", DurationValue(flags.drain_time, 0, kHour),
             "Then the calls under way get this long to finish.");
  parser.AddFlagFile();
  parser.Add(
      "--log_format",
      ChoiceValue(flags.log_format, {{"text", LogFormat::kText}, {"json", LogFormat::kJson}}),
      "json writes one object on each line.");
  parser.Add("--log_level",
             ChoiceValue(flags.log_level, {{"debug", LogLevel::debug},
                                           {"info", LogLevel::info},
                                           {"warning", LogLevel::warn},
                                           {"error", LogLevel::err}}),
             "The log goes to standard error.");
  parser.AddVersion(absl::StrCat("hubline-server ", kServerVersion));
}

void AddLimitFlags(FlagParser& parser, LimitFlags& limits) {
  // More would buy little, and a machine's memory is seldom all the server's own.
  constexpr int64_t kMostAutomaticMemory = int64_t{1} << 30;
  parser.Add("--call_memory",
             SizeOrAutoValue(limits.memory, std::min(UsableMemory() / 4, kMostAutomaticMemory),
                             "a quarter of the container's or machine's memory, up to 1GiB"),
             "For all requests, replies, matrices and polled messages in flight.");
  parser.Add("--max_message_size", SizeValue(limits.message_bytes, 1000, 250'000'000),
             "The largest update or matrix. Other requests may have 1MiB at most.");
  parser.Add("--max_calls", IntegerValue(limits.calls, 1, kHighestCallLimit),
             "The most single calls under way for each role, and the most long ones beside them.");
  parser.Add("--max_streams", IntegerValue(limits.streams, 0, kHighestCallLimit),
             "The most open streams for each role, watches apart. Each holds a thread.");
  parser.Add("--max_watches", IntegerValue(limits.watches, 0, kHighestCallLimit),
             "The most streams of WatchJourney at once. Each holds a thread.");
  parser.Add("--stall_time", DurationValue(limits.stall_time, 1, kDay),
             "Ends a call whose caller takes this long to send a request or to read a reply.");
  parser.Add("--keepalive", DurationValue(limits.keepalive, 1, 2 * kHour),
             "Pings a client that has been silent for this long, and drops it if no answer comes\n"
             "in as long again.");
  parser.Add("--max_connection_age", DurationValue(limits.connection_age, 0, 7 * kDay),
             "Then a client is asked to connect anew, and so finds new replicas. Its calls go on.\n"
             "0 means never.");
}

// What the command line gives for the flags whose defaults depend on others.
struct FeedArguments {
  std::vector<std::string> headers;
  std::optional<Seconds> reload_interval;
  std::string state_dir;
};

void AddFeedArguments(FlagParser& parser, FeedArguments& arguments) {
  parser.AddRepeated("--gtfs_header", "[NAME=]HEADER", arguments.headers,
                     "'Header: value' for that feed's requests, or @FILE with one on each line.\n"
                     "It is never logged. Repeatable.");
  parser.Add("--reload_interval", DurationOrAutoValue(arguments.reload_interval, 0, 7 * kDay),
             "Looks for a changed feed this often, and reloads. 0 means only on request.\n"
             "auto is 1h if any feed is a URL, and otherwise 0.");
  parser.AddText("--state_dir", "auto|none|FOLDER", arguments.state_dir,
                 "Keeps the delay log and copies of downloaded feeds, to outlast a restart.\n"
                 "Default: auto, under $XDG_STATE_HOME/hubline; none for the demo city or --now");
}

absl::Status ReadFeedArguments(const FeedArguments& arguments, Flags& flags) {
  const bool downloads =
      std::ranges::any_of(flags.schedule.feeds, IsUrl, &FeedLocation::path_or_url);
  flags.schedule.reload_interval = arguments.reload_interval.value_or(downloads ? kHour : 0);
  std::vector<FeedLocation*> feeds;
  for (FeedLocation& feed : flags.schedule.feeds) feeds.push_back(&feed);
  absl::Status status = ReadHeaderFlags("--gtfs", arguments.headers, feeds);

  const bool is_real = !flags.schedule.feeds.empty() && !flags.now;
  if (!arguments.state_dir.empty() && arguments.state_dir != "auto") {
    if (arguments.state_dir != "none") flags.schedule.state_dir = {.path = arguments.state_dir};
  } else if (is_real) {
    flags.schedule.state_dir = AutomaticStateDir(flags.schedule.feeds, flags.listen.port);
  }
  return status;
}

}  // namespace

absl::StatusOr<Flags> ParseFlags(const std::vector<std::string>& command_line) {
  Flags flags;
  SourceArguments sources;
  BrokerArguments broker;
  FeedArguments feeds;
  FlagParser parser(
      "hubline-server",
      "Plans public transport journeys over gRPC, and keeps them right under delays.");
  AddScheduleFlags(parser, flags.schedule);
  AddFeedArguments(parser, feeds);
  AddRealtimeFlags(parser, flags.realtime, sources);
  AddPlannerFlags(parser, flags.schedule.planner);
  AddProcessFlags(parser, flags);
  AddReplicaFlags(parser, flags.replica, broker);
  AddLimitFlags(parser, flags.limits);
  AddSecurityFlags(parser, flags.security.arguments);

  ASSIGN_OR_RETURN(std::string text, parser.Parse(command_line));
  flags.text_to_print = std::move(text);
  if (!flags.text_to_print.empty()) return flags;
  absl::Status status = CheckFeedFlags(flags);
  status.Update(ReadSourceFlags(sources, flags.schedule.feeds, flags.realtime));
  status.Update(ReadFeedArguments(feeds, flags));
  status.Update(ReadBrokerFlags(broker, flags.replica.broker));
  status.Update(ReadSecurityFlags(flags.listen, flags.security));
  if (status.ok()) return flags;
  return parser.Refuse(std::string(status.message()));
}

}  // namespace hubline
