// What --state_dir keeps through restarts, crashes and faults of the disk.

#include <sys/resource.h>

#include <algorithm>
#include <any>
#include <array>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <functional>
#include <random>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/time/clock.h"
#include "io/realtime/feed_message.h"
#include "server/state/log/file_log.h"
#include "tests/server/eventually.h"
#include "tests/server/feed_files.h"
#include "tests/server/run_program.h"
#include "tests/server/server_fixture.h"
#include "tests/server/snapshots.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;

// A snapshot that takes this much more room in the log, and none in a checkpoint.
std::string PaddedSnapshot(const TripUpdate& update, size_t padding) {
  FeedMessage message = SnapshotOf(StartTime(), {update});
  message.entities.push_back({.id = std::string(padding, 'x')});
  return EncodeFeedMessage(message);
}

class StateTest : public ServerFixture {
 protected:
  std::vector<std::string> WithState(std::vector<std::string> flags) const {
    flags.insert(flags.begin(), {"--gtfs=" + feed.path().string(), kNowFlag, "--max_duration=2h",
                                 "--state_dir=" + folder.string()});
    return flags;
  }

  // Kills the server first, if there is one.
  void Restart(std::vector<std::string> flags = {}) {
    server.reset();
    Start(WithState(std::move(flags)));
  }

  // The last line of a server that must not start.
  std::string Refusal() const {
    std::vector<std::string> words = WithState({"--listen=127.0.0.1:0", "--metrics_listen="});
    words.insert(words.begin(), ServerProgram());
    const ProgramResult result = RunProgram(words);
    EXPECT_EQ(result.exit_code, 1) << result.err;
    return result.err.substr(result.err.rfind("hubline-server: "));
  }

  // All that clients can see of the live state.
  std::string LiveSummary() {
    const auto status = Status();
    std::string text = status.version().DebugString();
    for (v1::RealtimeSourceStatus source : status.realtime_sources()) {
      source.clear_age();
      text += source.DebugString();
    }
    for (const auto& question :
         {Earliest("west", "hub", "08:00:00"), Earliest("west", "mid", "08:00:00"),
          Earliest("hub", "east", "08:00:00"), Earliest("pier", "isle", "09:10:00")}) {
      text += Ask(question).journey().DebugString();
    }
    return text;
  }

  void SendAllKinds() {
    v1::DelayReport skip = Late("a1", 20, 0);
    skip.mutable_skip();
    v1::DelayReport ferry = Late("ferry", 1, -60);
    ferry.mutable_run()->set_start_time("09:20:00");
    ferry.set_stop_id("pier");
    Report({Late("a1", 10, 60), skip, ferry, Cancel("b1"), Cancel("a2")});
    Report({Withdraw("a2")});
    Ask(Pushing("town", SnapshotBytes(StartTime(), {LateTrip("b2", 120)})));
  }

  void LimitFileSize(rlim_t bytes) const {
    rlimit limit = {};
    ASSERT_EQ(prlimit(server->pid(), RLIMIT_FSIZE, nullptr, &limit), 0);
    limit.rlim_cur = std::min(bytes, limit.rlim_max);
    ASSERT_EQ(prlimit(server->pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
  }

  const ScratchFolder scratch;
  const std::filesystem::path folder = scratch.path() / "state";
  const std::filesystem::path log_file = folder / "delays.log";
};

TEST_F(StateTest, AllKindsOfUpdateAreBackAfterAKill) {
  Restart();
  SendAllKinds();
  const std::string before = LiveSummary();
  Restart();
  EXPECT_EQ(LiveSummary(), before);
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
  EXPECT_TRUE(Status().delay_log().durable());
  EXPECT_EQ(Status().delay_log().replayed_records(), 3);
  EXPECT_TRUE(Ask(Pushing("town", SnapshotBytes(StartTime() - 1, {}))).ignored());
  EXPECT_EQ(Report({Late("a1", 10, 61)}).version().sequence(), 4);
}

TEST_F(StateTest, CompactionKeepsTheStateAndBoundsTheFile) {
  Restart();
  SendAllKinds();
  for (int i = 1; i <= 8; ++i) Ask(Pushing("big", PaddedSnapshot(LateTrip("a2", i), 400'000)));
  const std::string before = LiveSummary();
  EXPECT_EQ(Status().delay_log().compactions(), 2);
  EXPECT_LT(std::filesystem::file_size(log_file), 1'000'000);
  Restart();
  EXPECT_EQ(LiveSummary(), before);
}

TEST_F(StateTest, RestartOnAnotherScheduleKeepsWhatFitsAndRevivesNoRefusal) {
  Restart();
  Report({Late("b2", 1, 60)});
  EXPECT_FALSE(Report({Late("a1", 10, 60), Late("b3", 1, 60)}).verdicts(1).accepted());
  ReplaceInFile(feed.path() / "trips.txt", "b2", "b3");
  ReplaceInFile(feed.path() / "stop_times.txt", "\nb2,08:55:00,08:55:00", "\nb3,08:56:00,08:56:00");
  ReplaceInFile(feed.path() / "stop_times.txt", "\nb2,", "\nb3,");
  Restart();
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
  EXPECT_EQ(Status().delayed_runs(), 1);
  EXPECT_EQ(Status().version().sequence(), 2);
}

TEST_F(StateTest, ReportFollowsItsStopThroughARestartOrIsCounted) {
  Restart();
  v1::DelayReport skip = Late("a1", 20, 0);
  skip.mutable_skip();
  Report({skip, Cancel("b1")});
  ReplaceInFile(feed.path() / "stop_times.txt", "mid,20", "mid,25");
  ReplaceInFile(feed.path() / "trips.txt", "B,daily,b1,,\n", "");
  Restart();
  EXPECT_EQ(Legs(Ask(Earliest("west", "mid", "08:00:00")).journey()).at(0).substr(0, 2), "a2");
  EXPECT_EQ(Status().delay_log().dropped_reports(), 1);
}

TEST_F(StateTest, ClosureFollowsItsTripThroughARestart) {
  Restart();
  FeedMessage message = SnapshotOf(StartTime(), {});
  const Alert alert{.selectors = {{.trip = {.trip_id = "a1"}}}, .effect = kNoServiceEffect};
  message.entities.push_back({.id = "closed", .alert = alert});
  Ask(Pushing("town", EncodeFeedMessage(message)));
  // The two trips swap their ids.
  for (const auto& [from, to] :
       {std::pair("\na1,", "\nx,"), {"\na2,", "\na1,"}, {"\nx,", "\na2,"}}) {
    ReplaceInFile(feed.path() / "stop_times.txt", from, to);
  }
  Restart();
  EXPECT_EQ(Legs(Ask(Earliest("west", "mid", "08:00:00")).journey()).at(0).substr(0, 2), "a1");
}

// testdata/README.md says what the log holds.
TEST_F(StateTest, LogOfTheFirstReleaseOpensWhole) {
  std::filesystem::create_directories(folder);
  std::filesystem::copy_file(HUBLINE_TESTDATA "/delays_v1.log", log_file);
  for (int start = 0; start < 2; ++start) {
    Restart();
    EXPECT_EQ(Status().version().sequence(), 6 + start);
    EXPECT_EQ(Status().delay_log().dropped_reports(), 0);
    EXPECT_EQ(Status().cancelled_runs(), 2);
    EXPECT_EQ(ArrivalAtHub(), "08:21:00");
    const auto arrival = [&](const char* from, const char* to, const char* time) {
      return TimeOfDay(Ask(Earliest(from, to, time)).journey().arrival_time());
    };
    EXPECT_EQ(arrival("west", "mid", "08:00:00"), "08:48:00");
    EXPECT_EQ(arrival("hub", "east", "08:00:00"), "09:07:00");
    EXPECT_EQ(arrival("pier", "isle", "09:10:00"), "09:29:00");
    v1::DelayReport later = Late("ferry", 1, 60 + start);
    later.mutable_run()->set_start_time("09:00:00");
    Report({later});
  }
}

TEST_F(StateTest, SourceThatGrewStaleMeanwhileHasExpiredWhenTheServerIsReady) {
  Restart();
  Ask(Pushing("town", SnapshotBytes(StartTime(), {LateTrip("a1", 300)})));
  Restart({"--now=2025-06-02T07:50:00+02:00"});
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
  Restart({"--realtime_expiry=0s"});
  EXPECT_TRUE(Status().realtime_sources(0).expired());
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
}

TEST_F(StateTest, SecondServerIsLockedOut) {
  Restart();
  EXPECT_THAT(Refusal(), HasSubstr("another server is using the folder"));
  EXPECT_TRUE(Report({Late("a1", 10, 60)}).verdicts(0).accepted());
  EXPECT_EQ(server->Stop(SIGTERM), 0);
  Restart();
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
}

TEST_F(StateTest, TornTailIsDroppedWithAWarning) {
  Restart();
  Report({Late("a1", 10, 60)});
  Report({Late("a1", 10, 120)});
  server.reset();
  // The end mark, and the last bytes before it.
  std::filesystem::resize_file(log_file, std::filesystem::file_size(log_file) - 30);
  Restart();
  EXPECT_THAT(server->Log(), testing::ContainsRegex("warning: .* has a torn tail"));
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
  Report({Late("a1", 10, 180)});
  Restart();
  EXPECT_EQ(ArrivalAtHub(), "08:23:00");
}

TEST_F(StateTest, DamagedLogIsRefusedAndLeftAsItIs) {
  Restart();
  Report({Late("a1", 10, 60)});
  Report({Late("b1", 1, 60)});
  server.reset();
  const auto size = std::filesystem::file_size(log_file);
  // Within the first record.
  std::fstream(log_file, std::ios::in | std::ios::out | std::ios::binary).seekp(82) << "damage";
  EXPECT_THAT(Refusal(), AllOf(HasSubstr(log_file.string()), HasSubstr("Move it away")));
  EXPECT_EQ(std::filesystem::file_size(log_file), size);
}

TEST_F(StateTest, RecordOfANewerProgramIsRefused) {
  const StateMachine idle = {[](std::string_view) {}, [] { return std::vector<std::string>(); }};
  ASSERT_TRUE(OpenFileLog(folder, idle).value()->Append("\x08\x63", [] {}).ok());
  EXPECT_THAT(Refusal(), HasSubstr("record 1 of the delay log: it has version 99"));
}

TEST_F(StateTest, FullDiskRefusesUpdatesWhileQuestionsGoOn) {
  Restart();
  Ask(Pushing("town", PaddedSnapshot(LateTrip("a1", 60), 100'000)));
  // The server's own log is a file too, but a much shorter one.
  LimitFileSize(std::filesystem::file_size(log_file));
  EXPECT_THAT(Try(Batch({Late("a1", 10, 300)})), FailsWith(grpc::RESOURCE_EXHAUSTED, "not stored"));
  EXPECT_THAT(Try(Pushing("town", SnapshotBytes(StartTime(), {CancelledTrip("a1")}))),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "not stored"));
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
  EXPECT_EQ(Report({}, /*wait_for_labels=*/true).version().sequence(), 1);
  EXPECT_EQ(Status().delay_log().refused_records(), 2);
  EXPECT_THAT(Status().delay_log().error(), HasSubstr("delays.log"));
  EXPECT_TRUE(HasMetric("hubline_delay_log_failing 1"));
  EXPECT_THAT(server->Log(), HasSubstr("error: the delay log refuses updates"));

  LimitFileSize(RLIM_INFINITY);
  EXPECT_EQ(Report({Late("b1", 1, 60)}).version().sequence(), 2);
  EXPECT_EQ(Status().delay_log().error(), "");
  Restart();
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
  EXPECT_EQ(Status().delayed_runs(), 2);
}

// Makes one run later and later, up to a bound that keeps it the first to arrive.
struct Delayer {
  static int After(int delay) { return delay % 600 + 1; }

  // Until the server dies. `send` says whether a delay was acknowledged.
  void SendAll(const std::function<bool(int)>& send) {
    while (send(After(acknowledged))) acknowledged = After(acknowledged);
  }

  v1::GetEarliestArrivalRequest question;
  std::string on_time;
  std::atomic<int> acknowledged = 0;
};

TEST_F(StateTest, KillsUnderAStreamOfDelaysLoseNothingAcknowledged) {
  constexpr int kKills = 200;
  std::array<Delayer, 3> delayers = {Delayer{Earliest("west", "hub", "08:00:00"), "08:20:00"},
                                     Delayer{Earliest("hub", "east", "08:40:00"), "09:05:00"},
                                     Delayer{Earliest("pier", "isle", "08:50:00"), "09:10:00"}};
  const auto by_call = [&] {
    delayers[0].SendAll([&](int delay) { return Try(Batch({Late("a1", 10, delay)})).ok(); });
  };
  // These fill the log, so that kills also come during compactions.
  const auto by_push = [&] {
    delayers[1].SendAll([&](int delay) {
      return Try(Pushing("town", PaddedSnapshot(LateTrip("b2", delay), 100'000))).ok();
    });
  };
  const auto by_stream = [&] {
    grpc::ClientContext context;
    const auto stream = v1::DelayService::Stub(channel).StreamDelays(&context);
    delayers[2].SendAll([&](int delay) {
      v1::StreamDelaysRequest request;
      *request.add_reports() = Late("ferry", 1, delay);
      request.mutable_reports(0)->mutable_run()->set_start_time("09:00:00");
      v1::StreamDelaysResponse reply;
      return stream->Write(request) && stream->Read(&reply);
    });
  };

  std::mt19937 dice(1);
  for (int kills = 0;; ++kills) {
    Restart({"--label_horizon=0s", "--label_threads=1", "--metrics_listen="});
    for (Delayer& delayer : delayers) {
      const int64_t delay =
          Ask(delayer.question).journey().arrival_time().seconds() - At(delayer.on_time).seconds();
      // The one that was under way may have been stored too.
      const int known = delayer.acknowledged;
      ASSERT_THAT(delay, testing::AnyOf(known, Delayer::After(known))) << "after kill " << kills;
      delayer.acknowledged = static_cast<int>(delay);
    }
    if (kills == kKills) break;

    const std::atomic<int>& awaited = delayers[kills % delayers.size()].acknowledged;
    const int before = awaited;
    const std::array<std::jthread, 3> senders = {std::jthread(by_call), std::jthread(by_push),
                                                 std::jthread(by_stream)};
    EXPECT_TRUE(Eventually([&] { return awaited != before; }));
    absl::SleepFor(absl::Microseconds(dice() % 10'000));
    EXPECT_EQ(server->Stop(SIGKILL), 128 + SIGKILL);
  }
  EXPECT_GE(Status().version().sequence(), kKills);
}

}  // namespace
}  // namespace hubline
