// Swapping the schedule while the server serves.

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <future>
#include <map>
#include <stop_token>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tests/server/eventually.h"
#include "tests/server/feed_files.h"
#include "tests/server/scrape.h"
#include "tests/server/server_fixture.h"
#include "tests/support/http_server.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

constexpr char kEverySecond[] = "--reload_interval=1s";

// Holds a reload up: opening a file blocks while another process has a lease on it.
class Lease {
 public:
  explicit Lease(const std::filesystem::path& file)
      : file_(open(file.c_str(), O_RDONLY | O_CLOEXEC)) {
    std::signal(SIGIO, SIG_IGN);  // How the kernel asks for the lease back.
    held_ = fcntl(file_, F_SETLEASE, F_WRLCK) == 0;
  }
  ~Lease() { close(file_); }

  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;

  bool held() const { return held_; }
  bool IsWanted() const { return fcntl(file_, F_GETLEASE) != F_WRLCK; }
  void Release() const { fcntl(file_, F_SETLEASE, F_UNLCK); }

 private:
  int file_;
  bool held_ = false;
};

class ReloadTest : public ServerFixture {
 protected:
  v1::ReloadScheduleResponse Reload() { return Ask(v1::ReloadScheduleRequest()); }

  // The feed starts with a1 reaching the hub at 08:20.
  void MoveArrival(const std::string& from, const std::string& to) {
    ReplaceInFile(feed.path() / "stop_times.txt", from + "," + from, to + "," + to);
  }

  v1::GetEarliestArrivalResponse AskForHub() { return Ask(Earliest("west", "hub", "08:00:00")); }

  bool ComesToArriveAt(const std::string& time) {
    return Eventually([&] { return ArrivalAtHub() == time; });
  }

  bool ComesToFailWith(const std::string& text) {
    return Eventually([&] { return Status().reload().error().find(text) != std::string::npos; });
  }

  // Waits for a poll that begins after this call.
  void AwaitPoll() {
    for (int i = 0; i < 2; ++i) {
      const auto last = [&] { return Status().reload().last_attempt_time().DebugString(); };
      const std::string before = last();
      ASSERT_TRUE(Eventually([&] { return last() != before; }));
    }
  }
};

TEST_F(ReloadTest, SwapsTheScheduleAndCarriesDelaysOver) {
  StartOnTinyFeed();
  Report({Late("a1", 10, 60)});
  const v1::TimetableVersion before = Report({Late("b2", 1, 60)}).version();
  MoveArrival("08:20:00", "08:22:00");
  ReplaceInFile(feed.path() / "trips.txt", "B,daily,b2,,\n", "");

  const auto reply = Reload();
  EXPECT_TRUE(reply.changed());
  EXPECT_EQ(reply.kept_reports(), 1);
  EXPECT_EQ(reply.dropped_reports(), 1);
  EXPECT_NE(reply.version().schedule_fingerprint(), before.schedule_fingerprint());
  EXPECT_GE(reply.version().sequence(), before.sequence());
  EXPECT_EQ(ArrivalAtHub(), "08:23:00");

  Report({}, /*wait_for_labels=*/true);
  EXPECT_EQ(AskForHub().info().engine(), v1::ENGINE_LABELS);
  EXPECT_EQ(ArrivalAtHub(), "08:23:00");
  EXPECT_EQ(Status().feeds(0).trips(), 5);
  EXPECT_EQ(Status().feeds(0).problem_groups(0).file(), "stop_times.txt");
  EXPECT_TRUE(HasMetric(R"(hubline_schedule_reloads_total{result="changed"} 1)"));
}

TEST_F(ReloadTest, SameScheduleKeepsItsLabelsButGetsItsNewReport) {
  StartOnTinyFeed();
  ReplaceInFile(feed.path() / "transfers.txt", "pier,1\n", "pier,1\nghost,pier,1\n");
  EXPECT_FALSE(Reload().changed());
  EXPECT_EQ(AskForHub().info().engine(), v1::ENGINE_LABELS);
  EXPECT_EQ(Status().feeds(0).problems(), 1);
  EXPECT_TRUE(HasMetric(R"(hubline_schedule_reloads_total{result="unchanged"} 1)"));
}

TEST_F(ReloadTest, NoCallFailsOrMixesSchedulesAndNoDelayIsLost) {
  StartOnTinyFeed();
  std::map<std::string, std::string> wanted = {
      {Status().version().schedule_fingerprint(), "08:20:00"}};
  std::atomic<int> calls = 0;
  std::stop_source stop;
  const auto ask = [&] {
    std::map<std::string, std::string> seen;
    for (; !stop.stop_requested(); ++calls) {
      const auto reply = AskForHub();
      const std::string arrival = TimeOfDay(reply.journey().arrival_time());
      const std::string& schedule = reply.info().version().schedule_fingerprint();
      EXPECT_EQ(seen.emplace(schedule, arrival).first->second, arrival);
    }
    return seen;
  };
  auto askers =
      std::to_array({std::async(std::launch::async, ask), std::async(std::launch::async, ask)});
  auto reporter = std::async(std::launch::async, [&] {
    for (int late = 1; !stop.stop_requested(); late = late % 600 + 1) {
      EXPECT_TRUE(Report({Late("b2", 1, late)}, late % 2 == 0).verdicts(0).accepted());
      const auto reply = Ask(Earliest("hub", "east", "08:30:00"));
      EXPECT_EQ(reply.journey().arrival_time().seconds(), At("09:05:00").seconds() + late);
    }
  });

  for (int second = 0; second < 20; ++second) {
    const auto time = [](int n) { return "08:20:" + std::to_string(100 + n).substr(1); };
    MoveArrival(time(second), time(second + 1));
    // A stop that comes first shifts the index of every other.
    ReplaceInFile(feed.path() / "stops.txt", "platform_code\n",
                  "platform_code\nnew" + std::to_string(second) + ",New,10,10,,,\n");
    wanted[Reload().version().schedule_fingerprint()] = time(second + 1);
    const int so_far = calls;
    EXPECT_TRUE(Eventually([&] { return calls > so_far + 4; }));
  }
  stop.request_stop();
  reporter.get();
  std::map<std::string, std::string> seen;
  for (auto& asker : askers) seen.merge(asker.get());
  EXPECT_THAT(seen, AllOf(testing::IsSubsetOf(wanted), testing::SizeIs(testing::Ge(20))));
}

TEST_F(ReloadTest, BadFeedLeavesTheOldOneServing) {
  StartOnTinyFeed({"--strict"});
  Report({Late("a1", 10, 60)});
  const std::string version = Status().version().DebugString();
  MoveArrival("08:20:00", "08:22:00");
  // The error quotes the header, and with it this command to clear a terminal.
  ReplaceInFile(feed.path() / "trips.txt", "trip_id", "trip\u009b2J");
  EXPECT_THAT(Try(v1::ReloadScheduleRequest()),
              FailsWith(grpc::FAILED_PRECONDITION, "trips.txt: no column trip_id"));
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
  EXPECT_EQ(Status().version().DebugString(), version);
  EXPECT_THAT(Status().reload().error(), HasSubstr("no column trip_id"));
  EXPECT_THAT(server->Log(), AllOf(HasSubstr("error: cannot reload"), HasSubstr(R"(trip\x9b2)"),
                                   Not(HasSubstr("\u009b"))));
  EXPECT_TRUE(HasMetric("hubline_schedule_reload_failing 1"));
  EXPECT_TRUE(HasMetric(R"(hubline_schedule_reloads_total{result="failed"} 1)"));

  ReplaceInFile(feed.path() / "trips.txt", "trip\u009b2J", "trip_id");
  ReplaceInFile(feed.path() / "transfers.txt", "east", "ghost");
  EXPECT_THAT(Try(v1::ReloadScheduleRequest()), FailsWith(grpc::FAILED_PRECONDITION, "--strict"));
  EXPECT_EQ(Status().feeds(0).problems(), 0);

  ReplaceInFile(feed.path() / "transfers.txt", "ghost", "east");
  EXPECT_TRUE(Reload().changed());
  EXPECT_EQ(ArrivalAtHub(), "08:23:00");
  EXPECT_EQ(Status().reload().error(), "");
  EXPECT_TRUE(HasMetric("hubline_schedule_reload_failing 0"));
}

// Replicas of different builds compare it, so a change needs an upgrade step in CHANGELOG.md.
TEST_F(ReloadTest, FingerprintIsPinnedAndCoversTheZonesRules) {
  StartOnTinyFeed();
  const std::string pinned = "a2fdcaf5eb029ceb";
  EXPECT_EQ(Status().version().schedule_fingerprint(), pinned);

  const ScratchFolder zones;
  std::filesystem::create_directory(zones.path() / "Europe");
  std::filesystem::copy_file("/usr/share/zoneinfo/Europe/London", zones.path() / "Europe/Rome");
  setenv("TZDIR", zones.path().c_str(), 1);
  StartOnTinyFeed();
  unsetenv("TZDIR");
  EXPECT_NE(Status().version().schedule_fingerprint(), pinned);
}

TEST_F(ReloadTest, SighupReloads) {
  StartOnTinyFeed();
  MoveArrival("08:20:00", "08:22:00");
  server->Signal(SIGHUP);
  EXPECT_TRUE(ComesToArriveAt("08:22:00"));
  EXPECT_EQ(server->Stop(SIGTERM), 0);
}

TEST_F(ReloadTest, PollingReadsAFolderOnlyOnceItHasChanged) {
  StartOnTinyFeed({kEverySecond});
  const std::string loaded = Status().reload().load_time().DebugString();
  AwaitPoll();
  EXPECT_EQ(Status().reload().load_time().DebugString(), loaded);
  MoveArrival("08:20:00", "08:22:00");
  EXPECT_TRUE(ComesToArriveAt("08:22:00"));
  EXPECT_NE(Status().reload().load_time().DebugString(), loaded);
}

TEST_F(ReloadTest, PollingAUrlIsConditionalAndOutlastsFaults) {
  HttpServer host;
  host.ServeWithEtag(ZipOf(feed.path()));
  Start({"--gtfs=" + host.Url("/town.zip"), kNowFlag, kEverySecond});
  ASSERT_TRUE(host.WaitForRequests(2));
  EXPECT_NE(host.requests().back().Header("if-none-match"), "");

  host.ServeWithEtag("<html>");
  EXPECT_TRUE(ComesToFailWith("not a zip"));
  AwaitPoll();  // That the bad feed has not changed is no recovery.
  EXPECT_THAT(Status().reload().error(), HasSubstr("not a zip"));
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");

  MoveArrival("08:20:00", "08:22:00");
  host.ServeWithEtag(ZipOf(feed.path()));
  EXPECT_TRUE(ComesToArriveAt("08:22:00"));
}

TEST_F(ReloadTest, ChangeOfOneFeedIsNotLostWhileAnotherIsUnreachable) {
  HttpServer host;
  const std::string zip = ZipOf(feed.path());
  host.ServeWithEtag(zip);
  Start({"--gtfs=a=" + feed.path().string(), "--gtfs=b=" + host.Url(), kNowFlag, kEverySecond});
  host.Serve({.status = 503});
  EXPECT_TRUE(ComesToFailWith("503"));
  ReplaceInFile(feed.path() / "stops.txt", "moor,Moor,46,9,,,\n", "");
  AwaitPoll();
  host.ServeWithEtag(zip);
  EXPECT_TRUE(Eventually([&] { return Status().schedule().stops() == 19; }));
}

TEST_F(ReloadTest, NoReloadTakesAFeedThatStartsLater) {
  StartOnTinyFeed({kEverySecond});
  ReplaceInFile(feed.path() / "calendar.txt", "20250601", "20250610");
  EXPECT_TRUE(ComesToFailWith("does not cover 20250602"));
  EXPECT_THAT(Try(v1::ReloadScheduleRequest()), FailsWith(grpc::FAILED_PRECONDITION, "it waits"));
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
}

TEST_F(ReloadTest, OneTripOnAnEarlierDateDoesNotLetNextWeeksFeedIn) {
  StartOnTinyFeed();
  ReplaceInFile(feed.path() / "calendar.txt", "20250601", "20250610");
  ReplaceInFile(feed.path() / "trips.txt", "B,daily,b2", "B,once,b2");
  for (const std::string date : {"20250520", "20250602"}) {
    feed.Write("calendar_dates.txt", "service_id,date,exception_type\nonce," + date + ",1\n");
    EXPECT_THAT(Try(v1::ReloadScheduleRequest()), FailsWith(grpc::FAILED_PRECONDITION, "it waits"));
    EXPECT_EQ(ArrivalAtHub(), "08:20:00");
  }
}

TEST_F(ReloadTest, OneEarlierDateDoesNotLetNextWeeksListOfDatesIn) {
  StartOnTinyFeed();
  std::filesystem::remove(feed.path() / "calendar.txt");
  ReplaceInFile(feed.path() / "trips.txt", "B,daily,b2", "B,once,b2");
  feed.Write("calendar_dates.txt",
             "service_id,date,exception_type\nonce,20250602,1\n"
             "daily,20250530,1\ndaily,20250609,1\ndaily,20250610,1\n");
  EXPECT_THAT(Try(v1::ReloadScheduleRequest()), FailsWith(grpc::FAILED_PRECONDITION, "it waits"));
}

TEST_F(ReloadTest, FeedWaitsForItsFeedStartDate) {
  StartOnTinyFeed();
  MoveArrival("08:20:00", "08:22:00");
  feed.Write("feed_info.txt", "feed_publisher_name,feed_start_date\nTown,20250603\n");
  EXPECT_THAT(Try(v1::ReloadScheduleRequest()), FailsWith(grpc::FAILED_PRECONDITION, "it waits"));
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
}

TEST_F(ReloadTest, SwapAtMidnightKeepsTheOldDaysLastRuns) {
  ReplaceInFile(feed.path() / "stop_times.txt", "\nb2,08:55:00,08:55:00", "\nb2,24:30:00,24:30:00");
  ReplaceInFile(feed.path() / "stop_times.txt", "\nb2,09:05:00,09:05:00", "\nb2,24:40:00,24:40:00");
  StartOnTinyFeed({"--now=2025-06-02T00:05:00+02:00"});
  ReplaceInFile(feed.path() / "calendar.txt", "20250601", "20250602");
  MoveArrival("08:20:00", "08:22:00");
  EXPECT_TRUE(Reload().changed());
  EXPECT_EQ(ArrivalAtHub(), "08:22:00");
  const auto night = Earliest("hub", "east", "00:10:00");
  EXPECT_EQ(TimeOfDay(Ask(night).journey().arrival_time()), "00:40:00");

  // An edition that covers yesterday, but without that run.
  ReplaceInFile(feed.path() / "calendar.txt", "20250602", "20250601");
  ReplaceInFile(feed.path() / "trips.txt", "B,daily,b2,,\n", "");
  EXPECT_TRUE(Reload().changed());
  EXPECT_EQ(TimeOfDay(Ask(night).journey().arrival_time()), "00:40:00");
}

TEST_F(ReloadTest, EachFeedSaysWhetherItHasServiceToday) {
  const ScratchFolder ended;
  WriteTinyFeed(ended);
  ended.Write("feed_info.txt", "feed_publisher_name,feed_end_date\nTown,20250601\n");
  Start({"--gtfs=a=" + feed.path().string(), "--gtfs=b=" + ended.path().string(), kNowFlag});
  EXPECT_FALSE(Status().feeds(0).no_service_today());
  EXPECT_TRUE(Status().feeds(1).no_service_today());
  EXPECT_EQ(Status().schedule().feeds_without_service(), 1);
  EXPECT_TRUE(HasMetric(R"(hubline_feed_serves_today{feed="a"} 1)"));
  EXPECT_TRUE(HasMetric(R"(hubline_feed_serves_today{feed="b"} 0)"));
  EXPECT_THAT(Scrape(server->metrics_address()),
              HasSubstr("\nhubline_schedule_remaining_seconds -"));
}

TEST_F(ReloadTest, PollingTakesAHeldFeedOnItsFirstDay) {
  StartOnTinyFeed({kEverySecond, "--now=2025-06-01T23:59:57+02:00"});
  ReplaceInFile(feed.path() / "calendar.txt", "20250601", "20250602");
  EXPECT_TRUE(Eventually([&] { return Status().feeds(0).first_service_date() == "20250602"; }));
  EXPECT_GE(Status().reload().load_time().seconds(), At("00:00:00").seconds());
}

TEST_F(ReloadTest, RequestDuringAReloadGetsOneOfItsOwn) {
  StartOnTinyFeed();
  const Lease lease(feed.path() / "transfers.txt");
  if (!lease.held()) GTEST_SKIP() << "this file system has no leases";
  auto first = std::async(std::launch::async, [&] { return Try(v1::ReloadScheduleRequest()); });
  EXPECT_TRUE(Eventually([&] { return lease.IsWanted(); }));
  EXPECT_TRUE(Status().reload().in_progress());
  EXPECT_TRUE(Report({Late("a1", 10, 60)}).verdicts(0).accepted());
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");

  MoveArrival("08:20:00", "08:22:00");
  auto second = std::async(std::launch::async, [&] { return Reload(); });
  lease.Release();
  EXPECT_THAT(first.get(), FailsWith(grpc::FAILED_PRECONDITION, "changed while it was being read"));
  EXPECT_TRUE(second.get().changed());
  EXPECT_EQ(ArrivalAtHub(), "08:23:00");
}

TEST_F(ReloadTest, SignalStopsTheServerDuringAReload) {
  StartOnTinyFeed();
  const Lease lease(feed.path() / "stops.txt");
  if (!lease.held()) GTEST_SKIP() << "this file system has no leases";
  auto waiting = std::async(std::launch::async, [&] { return Try(v1::ReloadScheduleRequest()); });
  EXPECT_TRUE(Eventually([&] { return lease.IsWanted(); }));
  EXPECT_EQ(server->Stop(SIGTERM), 0);
  EXPECT_THAT(waiting.get(), FailsWith(grpc::UNAVAILABLE, "shutting down"));
  EXPECT_THAT(server->Log(), Not(HasSubstr("reloaded")));
}

TEST_F(ReloadTest, WaitForLabelsGoesOnWithTheNewSchedule) {
  // A week of labels for 720 runs a day over 2,000 stops would take minutes.
  std::string stops = "stop_id,stop_name,stop_lat,stop_lon\n";
  std::string calls = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n";
  for (int i = 0; i < 2000; ++i) {
    absl::StrAppend(&stops, "s", i, ",S,", 10 + i * 0.01, ",9\n");
    const std::string time = absl::StrFormat("00:%02d:%02d", i / 60, i % 60);
    absl::StrAppend(&calls, "ferry,", time, ",", time, ",s", i, ",", i, "\n");
  }
  feed.Write("stops.txt", stops);
  feed.Write("stop_times.txt", calls);
  feed.Write("frequencies.txt",
             "trip_id,start_time,end_time,headway_secs\nferry,00:00:00,24:00:00,120\n");
  Start({"--gtfs=" + feed.path().string(), kNowFlag, "--label_horizon=168h", "--max_duration=3h",
         "--label_threads=1"});
  v1::DelayReport report = Late("ferry", 1, 60);
  report.mutable_run()->set_start_time("09:00:00");
  auto waiting = std::async(std::launch::async, [&] { return Report({report}, true); });
  EXPECT_TRUE(Eventually([&] { return Status().delayed_runs() == 1; }));
  EXPECT_FALSE(Status().labels().current());

  WriteTinyFeed(feed);
  EXPECT_TRUE(Reload().changed());
  EXPECT_TRUE(waiting.get().verdicts(0).accepted());
  EXPECT_TRUE(Status().labels().current());
}

}  // namespace
}  // namespace hubline
