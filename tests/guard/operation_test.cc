// Sources of flags, readiness, logs, limits and draining.

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <functional>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_split.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "tests/feeds/encoded.h"
#include "tests/guard/guard_fixture.h"
#include "tests/server/eventually.h"
#include "tests/server/snapshots.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// Until the result goes. Programs that start meanwhile inherit it.
auto SetVariable(const char* name, const std::string& value) {
  setenv(name, value.c_str(), /*replace=*/1);
  return absl::MakeCleanup([name] { unsetenv(name); });
}

class OperationTest : public GuardFixture {
 protected:
  // Asks twice on one stream, and calls `between` once it has the first answer. Counts the
  // journeys.
  int AskAround(const std::function<void()>& between) const {
    std::atomic<int> answers = 0;
    int asked = 0;
    int journeys = 0;
    const auto next = [&]() -> std::optional<v1::PlanJourneysRequest> {
      if (asked == 2) return std::nullopt;
      if (asked++ == 1 && Eventually([&] { return answers > 0; })) between();
      v1::PlanJourneysRequest request;
      *request.mutable_earliest_arrival() = Question();
      return request;
    };
    const auto take = [&](const v1::PlanJourneysResponse& reply) {
      if (reply.earliest_arrival().has_journey()) ++journeys;
      ++answers;
      return true;
    };
    EXPECT_EQ(Connect().PlanJourneys(next, take), absl::OkStatus());
    return journeys;
  }

  // Keeps that many long calls under way until enough have been both answered and refused.
  void Flood(int callers, int enough) const {
    auto request = AcrossTown<v1::GetProfileRequest>();
    request.mutable_start_time()->set_seconds(kNow);
    request.mutable_end_time()->set_seconds(kNow + 36'000);
    const Client client = Connect();
    std::atomic<int> answered = 0;
    std::atomic<int> refused = 0;
    std::atomic<int> failed = 0;
    const auto call = [&](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        const absl::Status status = client.GetProfile(request).status();
        std::atomic<int>& bad = absl::IsResourceExhausted(status) ? refused : failed;
        ++(status.ok() ? answered : bad);
      }
    };
    std::vector<std::jthread> threads(callers);
    for (std::jthread& thread : threads) thread = std::jthread(call);
    EXPECT_TRUE(Eventually([&] { return answered >= enough && refused >= enough; }));
    EXPECT_EQ(client.ReportDelays({}).status(), absl::OkStatus());
    EXPECT_EQ(client.CheckHealth(), absl::OkStatus());
    threads.clear();
    EXPECT_EQ(failed.load(), 0);
  }
};

TEST_F(OperationTest, CommandLineBeatsVariableBeatsFile) {
  const auto file = SetVariable("HUBLINE_FLAG_FILE", File("flags", R"(# One on each line.
--max_duration=1h
  label_memory=100MB
--realtime_push_source=filed
--strict
)"));
  Start({});
  EXPECT_THAT(server->Log(), HasSubstr("max_duration is 1h\n"));
  EXPECT_THAT(Scrape(server->metrics_address()), HasSubstr("\"filed\""));

  const auto duration = SetVariable("HUBLINE_MAX_DURATION", "2h");
  const auto sources = SetVariable("HUBLINE_REALTIME_PUSH_SOURCE", "one\ntwo\n");
  const auto empty = SetVariable("HUBLINE_LABEL_MEMORY", "");
  const auto no_flag = SetVariable("HUBLINE_VERSION", "1");
  Start({});
  EXPECT_THAT(server->Log(), HasSubstr("max_duration is 2h\n"));
  EXPECT_EQ(Metric("hubline_label_limit_bytes"), 100e6);
  EXPECT_THAT(Scrape(server->metrics_address()),
              AllOf(HasSubstr("\"one\""), HasSubstr("\"two\""), Not(HasSubstr("\"filed\""))));

  Start({"--max_duration", "3h", "--realtime_push_source=typed"});
  EXPECT_THAT(server->Log(), HasSubstr("max_duration is 3h\n"));
  EXPECT_THAT(Scrape(server->metrics_address()),
              AllOf(HasSubstr("\"typed\""), Not(HasSubstr("\"one\""))));
}

TEST_F(OperationTest, AFlagFileMayBeSavedInAnyWay) {
  for (const std::string& saved :
       {std::string("# Café\r--max_duration=1h\r"), std::string("\uFEFF--max_duration=1h\r\n"),
        Encoded("# Café\n--max_duration=1h", "ISO-8859-1"),
        Encoded("\uFEFF# Café\r\n--max_duration=1h\r\n", "UTF-16LE")}) {
    Start({"--flag_file=" + File("flags", saved)});
    EXPECT_THAT(server->Log(), HasSubstr("max_duration is 1h\n")) << saved;
  }
}

TEST_F(OperationTest, BadFlagNamesItsSource) {
  EXPECT_THAT(Refusal({"--flag_file", File("flags", "\n--ready_when=labels,soon\n")}),
              AllOf(HasSubstr("--ready_when must be"), HasSubstr("--flag_file line 2")));
  EXPECT_THAT(Refusal({"--flag_file=" + File("flags", "X-Key: hush\n")}),
              AllOf(HasSubstr("--flag_file line 1 must be"), Not(HasSubstr("hush"))));
  EXPECT_THAT(Refusal({"--flag_file=" + File("flags", "--strict\n--state_dir\n")}),
              HasSubstr("--flag_file line 2 must be --state_dir=VALUE"));
  EXPECT_THAT(Refusal({"--flag_file=" + folder.path().string()}), HasSubstr("cannot be read"));
  const auto calls = SetVariable("HUBLINE_MAX_CALLS", "0");
  EXPECT_THAT(Refusal({}), AllOf(HasSubstr("--max_calls must be"), HasSubstr("HUBLINE_MAX_CALLS")));
}

TEST_F(OperationTest, SwitchThatIsOffExcludesNothing) {
  const auto delays = SetVariable("HUBLINE_DEMO_DELAYS", "true");
  EXPECT_THAT(Refusal({}), HasSubstr("excludes --gtfs, as set by HUBLINE_DEMO_DELAYS"));
  EXPECT_THAT(Refusal({"--demo_delays=false"}, 1), HasSubstr("absent.zip"));
}

TEST_F(OperationTest, ReadinessCanWaitForLabels) {
  // These labels would take minutes to build.
  std::vector<std::string> flags = {"--demo_stops=5000", "--max_duration=3h",
                                    "--label_horizon=168h", "--label_threads=1"};
  Start(flags);
  EXPECT_EQ(Cli({"health"}).exit_code, 0);
  EXPECT_EQ(server->Stop(SIGTERM), 0);

  flags.emplace_back("--ready_when=labels");
  Start(flags);
  EXPECT_EQ(Cli({"health"}).exit_code, 1);
  EXPECT_EQ(Cli({"health", "--liveness"}).exit_code, 0);
  EXPECT_EQ(Metric("hubline_ready"), 0);
  EXPECT_EQ(Connect().GetEarliestArrival(Question()).status(), absl::OkStatus());

  Start({"--ready_when=schedule,labels"});
  EXPECT_EQ(Cli({"wait"}).exit_code, 0);
  EXPECT_EQ(Cli({"health"}).exit_code, 0);
  EXPECT_EQ(Metric("hubline_ready"), 1);
}

TEST_F(OperationTest, ReadinessCanWaitForRealtime) {
  Start({"--ready_when=realtime", "--realtime=" + File("live.pb", ""), "--realtime_interval=1s"});
  const Client client = Connect();
  EXPECT_TRUE(absl::IsUnavailable(client.CheckHealth()));
  EXPECT_EQ(client.CheckLiveness(), absl::OkStatus());
  File("live.pb", SnapshotBytes(kNow, {}));
  EXPECT_TRUE(Eventually([&] { return client.CheckHealth().ok(); }));
}

TEST_F(OperationTest, SigtermLetsCallsFinish) {
  Start({"--drain_time=1h"});
  const auto stop = [&] {
    server->Signal(SIGTERM);
    EXPECT_TRUE(Eventually([&] { return !Connect().CheckLiveness().ok(); }));
  };
  EXPECT_EQ(AskAround(stop), 2);
  EXPECT_EQ(server->Stop(SIGTERM), 0);
}

TEST_F(OperationTest, DrainDelayWithdrawsReadinessFirst) {
  Start({"--drain_delay=1h"});
  server->Signal(SIGTERM);
  EXPECT_TRUE(Eventually([&] { return !Connect().CheckHealth().ok(); }));
  EXPECT_EQ(Connect().CheckLiveness(), absl::OkStatus());
  EXPECT_EQ(Connect().GetEarliestArrival(Question()).status(), absl::OkStatus());
}

TEST_F(OperationTest, JsonLogHasOneObjectOnEachLine) {
  Start({"--log_format=json", "--log_level=debug"});
  ASSERT_TRUE(server->AwaitLog("max_duration is").ok());
  EXPECT_EQ(server->Stop(SIGTERM), 0);
  const ProgramResult failure =
      RunProgram({ServerProgram(), "--log_format=json", "--listen=127.0.0.1:0",
                  "--metrics_listen=", "--gtfs=odd\"b\\c\n\x1b\xff.zip"});
  EXPECT_EQ(failure.exit_code, 1);
  const std::string log = server->Log() + failure.err;
  const std::vector<std::string> lines = absl::StrSplit(log, '\n', absl::SkipEmpty());
  for (const std::string& line : lines) {
    google::protobuf::Struct entry;
    ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(line, &entry).ok()) << line;
    for (const std::string key : {"time", "level", "message"}) {
      EXPECT_NE(entry.fields().at(key).string_value(), "") << line;
    }
  }
  EXPECT_THAT(lines.back(), AllOf(HasSubstr(R"("level":"error")"), HasSubstr("odd")));
}

TEST_F(OperationTest, MetricsDescribeTheProcessAndTheSchedule) {
  const auto before = static_cast<double>(absl::ToUnixSeconds(absl::Now()));
  Start({});
  EXPECT_NEAR(Metric("process_start_time_seconds"), before, 600);
  EXPECT_GT(Metric("process_cpu_seconds_total"), 0);
  EXPECT_GT(Metric("process_resident_memory_bytes"), 1e6);
  EXPECT_LT(Metric("process_resident_memory_bytes"), Metric("hubline_memory_limit_bytes"));
  EXPECT_GT(Metric("process_open_fds"), 3);
  EXPECT_GT(Metric("hubline_schedule_remaining_seconds"), 0);
}

TEST_F(OperationTest, LabelsWithNoRoomAtAllHaveANumberForTheirRatio) {
  Start({"--demo_stops=3000", "--label_memory=1MB", "--max_duration=3h"});
  ASSERT_EQ(Cli({"wait"}).exit_code, 0);
  EXPECT_EQ(Metric("hubline_label_current_ratio"), 1);
}

TEST_F(OperationTest, LargeMessageAndExtraStreamAreRefused) {
  Start({"--max_message_size=1kB", "--max_streams=1"});
  v1::GetEarliestArrivalRequest large = Question();
  large.mutable_origin()->set_stop_id(std::string(1001, 'x'));
  EXPECT_TRUE(absl::IsResourceExhausted(Connect().GetEarliestArrival(large).status()));

  const auto list_stops = [&] {
    return Connect().ListStops([](const auto& /*part*/) { return true; });
  };
  const auto try_more = [&] {
    EXPECT_TRUE(absl::IsResourceExhausted(list_stops()));
    EXPECT_EQ(Connect().GetEarliestArrival(Question()).status(), absl::OkStatus());
  };
  EXPECT_EQ(AskAround(try_more), 2);
  EXPECT_EQ(list_stops(), absl::OkStatus());
}

TEST_F(OperationTest, FiveTimesItsCapacityIsRefusedAndNotQueued) {
  Start({"--max_calls=2", "--demo_stops=400", "--label_horizon=0s"});
  ASSERT_EQ(Cli({"wait"}).exit_code, 0);
  Flood(/*callers=*/10, /*enough=*/20);
  [[maybe_unused]] const double warm = Metric("process_resident_memory_bytes");
  Flood(/*callers=*/10, /*enough=*/200);
  EXPECT_EQ(Connect().GetEarliestArrival(Question()).status(), absl::OkStatus());
  EXPECT_GE(Metric(R"(hubline_requests_total{code="RESOURCE_EXHAUSTED",rpc="GetProfile"})"), 220);
#ifndef __SANITIZE_ADDRESS__  // It holds on to memory that was freed.
  EXPECT_LT(Metric("process_resident_memory_bytes"), warm + 50e6);
#endif
}

}  // namespace
}  // namespace hubline
