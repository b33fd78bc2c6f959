// Sources that the server polls, from a host that misbehaves.

#include <algorithm>
#include <csignal>
#include <string>
#include <utility>
#include <vector>

#include "tests/server/eventually.h"
#include "tests/server/run_program.h"
#include "tests/server/scrape.h"
#include "tests/server/server_fixture.h"
#include "tests/server/snapshots.h"
#include "tests/support/http_server.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

struct HostFault {
  std::string source;
  HttpReply reply;
  std::string error;  // A part of what the status then says.
};

class PollingTest : public ServerFixture {
 protected:
  // Each source is at the host's path of the same name.
  void StartPolling(const std::vector<std::string>& sources, std::vector<std::string> flags = {}) {
    for (const std::string& name : sources) flags.push_back("--realtime=" + host.Url("/" + name));
    flags.emplace_back("--realtime_interval=1s");
    StartOnTinyFeed(std::move(flags));
  }

  v1::RealtimeSourceStatus SourceNamed(const std::string& name) {
    const auto status = Status();
    for (const v1::RealtimeSourceStatus& source : status.realtime_sources()) {
      if (source.name() == name) return source;
    }
    ADD_FAILURE() << "no source " << name;
    return {};
  }

  bool ComesToArriveAt(const std::string& time) {
    return Eventually([&] { return ArrivalAtHub() == time; });
  }

  bool ComesToHave(const std::string& name, int64_t timestamp) {
    return Eventually([&] {
      const v1::RealtimeSourceStatus source = SourceNamed(name);
      return source.message_time().seconds() == timestamp && source.poll().error().empty();
    });
  }

  bool ComesToFailWith(const std::string& name, const std::string& text) {
    return Eventually(
        [&] { return SourceNamed(name).poll().error().find(text) != std::string::npos; });
  }

  HttpServer host;
};

TEST_F(PollingTest, NoFaultOfTheHostCostsTheLastGoodMessage) {
  const std::string bad = SnapshotBytes(StartTime() + 1, {CancelledTrip("a1")});
  const std::vector<HostFault> faults = {
      {"stalls", {.body = bad, .fault = HttpFault::kStall}, "timed out"},
      {"stalls-later", {.body = bad, .fault = HttpFault::kStallInBody}, "timed out"},
      {"truncates", {.body = bad, .fault = HttpFault::kTruncate}, "the reply was cut short"},
      {"cuts", {.body = bad.substr(0, bad.size() - 1)}, "cut short or damaged"},
      {"hangs-up", {.fault = HttpFault::kHangUp}, "without a reply"},
      {"errs", {.status = 500, .body = bad}, "HTTP 500"},
      {"html", {.body = "<!DOCTYPE html><p>Sign in"}, "HTML"},
      {"empty", {}, "empty"},
      {"huge", {.body = Gzip(std::string(20'000, 'x'))}, "limit of 10000 bytes"},
      {"ahead", {.body = SnapshotBytes(StartTime() + 3600, {})}, "ahead of the server's clock"}};
  std::vector<std::string> names;
  names.reserve(faults.size());
  for (const HostFault& fault : faults) names.push_back(fault.source);
  host.Serve({.body = SnapshotBytes(StartTime(), {LateTrip("a1", 300)})});
  StartPolling(names, {"--realtime_timeout=1s", "--realtime_max_size=10kB"});
  for (const std::string& name : names) ASSERT_TRUE(ComesToHave(name, StartTime())) << name;

  host.Handle([faults](const HttpRequest& request) {
    return std::ranges::find(faults, request.target.substr(1), &HostFault::source)->reply;
  });
  for (const HostFault& fault : faults) {
    const std::string& name = fault.source;
    EXPECT_TRUE(ComesToFailWith(name, fault.error)) << SourceNamed(name).DebugString();
    EXPECT_EQ(SourceNamed(name).message_time().seconds(), StartTime()) << name;
    EXPECT_EQ(SourceNamed(name).held_updates(), 1) << name;
  }
  EXPECT_EQ(ArrivalAtHub(), "08:25:00");
  EXPECT_EQ(Status().version().sequence(), 1);
  EXPECT_TRUE(server->AwaitLog("warning: source errs: cannot use http://127.0.0.1").ok());
  EXPECT_TRUE(HasMetric(R"(hubline_realtime_poll_failing{source="html"} 1)"));

  host.Serve({.body = SnapshotBytes(StartTime() + 2, {})});
  for (const std::string& name : names) EXPECT_TRUE(ComesToHave(name, StartTime() + 2)) << name;
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
  EXPECT_THAT(server->Log(), HasSubstr("source errs: it works again"));
}

TEST_F(PollingTest, ADocumentShowsInTheStatusOnlyOnceAnswersHaveIt) {
  host.Serve({.body = SnapshotBytes(StartTime(), {LateTrip("a1", 60)})});
  StartPolling({"town"}, {"--publish_wait=1h"});
  for (int minutes = 2; minutes <= 3; ++minutes) {
    host.Serve({.body = SnapshotBytes(StartTime() + minutes, {LateTrip("a1", 60 * minutes)})});
    ASSERT_TRUE(ComesToHave("town", StartTime() + minutes));
    EXPECT_EQ(ArrivalAtHub(), absl::StrCat("08:2", minutes, ":00"));
  }
  EXPECT_GT(Status().labels().guide_bytes(), 0);
}

TEST_F(PollingTest, OlderSnapshotIsIgnored) {
  host.Serve({.body = SnapshotBytes(StartTime(), {LateTrip("a1", 300)})});
  StartPolling({"town"});
  ASSERT_TRUE(ComesToArriveAt("08:25:00"));
  host.Serve({.body = SnapshotBytes(StartTime() - 30, {LateTrip("a1", 60)})});
  EXPECT_TRUE(Eventually([&] {
    return HasMetric(R"(hubline_realtime_messages_total{result="ignored",source="town"} 1)");
  }));
  EXPECT_EQ(ArrivalAtHub(), "08:25:00");
  EXPECT_EQ(SourceNamed("town").poll().failures(), 0);
  EXPECT_THAT(Try(Pushing("town", SnapshotBytes(StartTime(), {}))),
              FailsWith(grpc::FAILED_PRECONDITION, "the server itself polls it"));
}

TEST_F(PollingTest, StalledSourceHoldsUpNeitherAnotherNorTheShutdown) {
  host.Serve({.fault = HttpFault::kStall});
  const ScratchFolder folder;
  const std::string file =
      folder.Write("city.pb", SnapshotBytes(StartTime(), {LateTrip("a1", 60)}));
  StartPolling({"slow"}, {"--realtime=" + file, "--realtime_timeout=1h"});
  ASSERT_TRUE(host.WaitForRequests(1));
  EXPECT_TRUE(ComesToArriveAt("08:21:00"));
  folder.Write("city.pb", Gzip(SnapshotBytes(StartTime() + 1, {LateTrip("a1", 120)})));
  EXPECT_TRUE(ComesToArriveAt("08:22:00"));
  EXPECT_EQ(SourceNamed("city").poll().location(), file);
  EXPECT_FALSE(SourceNamed("slow").has_message_time());
  EXPECT_EQ(host.requests().size(), 1);
  EXPECT_EQ(server->Stop(SIGTERM), 0);
}

TEST_F(PollingTest, UnchangedDocumentKeepsItsSourceAliveAndBringsItBack) {
  const std::string body = SnapshotBytes(StartTime(), {LateTrip("a1", 300)});
  host.ServeWithEtag(body);
  StartPolling({"town"}, {"--realtime_expiry=2s"});
  ASSERT_TRUE(ComesToHave("town", StartTime()));
  const int64_t first = SourceNamed("town").receive_time().seconds();
  EXPECT_TRUE(Eventually([&] { return SourceNamed("town").receive_time().seconds() > first; }));
  EXPECT_NE(host.requests().back().Header("if-none-match"), "");

  host.Serve({.status = 503});
  EXPECT_TRUE(ComesToArriveAt("08:20:00"));
  EXPECT_TRUE(
      Eventually([&] { return HasMetric(R"(hubline_realtime_expired{source="town"} 1)"); }));
  host.ServeWithEtag(body);
  EXPECT_TRUE(ComesToArriveAt("08:25:00"));
}

TEST_F(PollingTest, DocumentWhoseTimestampStaysHoursOldCountsAsSilent) {
  host.Serve(
      {.body = SnapshotBytes(StartTime() - 7200, {LateTrip("a1", 300), CancelledTrip("b1")})});
  StartPolling({"town"});
  EXPECT_TRUE(Eventually([&] { return SourceNamed("town").expired(); }));
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
  EXPECT_EQ(Status().cancelled_runs(), 1);
  host.Serve({.body = SnapshotBytes(StartTime(), {LateTrip("a1", 300)})});
  EXPECT_TRUE(ComesToArriveAt("08:25:00"));
}

TEST_F(PollingTest, ReplyThatIsCutShortUnnoticedWithdrawsNothing) {
  host.Serve({.body = SnapshotBytes(StartTime(), {LateTrip("a1", 60), CancelledTrip("b1")})});
  StartPolling({"town"});
  ASSERT_TRUE(ComesToArriveAt("08:21:00"));
  host.Serve(
      {.body = SnapshotBytes(StartTime() + 1, {LateTrip("a1", 120)}), .content_length = false});
  EXPECT_TRUE(ComesToArriveAt("08:22:00"));
  EXPECT_EQ(Status().cancelled_runs(), 1);
}

TEST_F(PollingTest, NameThatLooksLikeAKeyGivesWayToTheHost) {
  StartPolling({"a1b2c3d4e5f6a7b8c9d0", "TripUpdates.pb"});
  EXPECT_EQ(SourceNamed("TripUpdates").poll().location(), host.Url("/..."));
  EXPECT_THAT(Status().DebugString() + server->Log(), Not(HasSubstr("a1b2c3d4")));
}

TEST_F(PollingTest, KeysReachTheirOwnHostAndNoLog) {
  host.Serve({.body = R"({"bad key": "SECRET-1"})"});
  const ScratchFolder folder;
  const std::string headers =
      folder.Write("headers", "\xEF\xBB\xBF\rAuthorization: Bearer SECRET-2\r\n\r\n");
  StartPolling({"open"}, {"--realtime=keyed=" + host.Url("/SECRET-3/keyed?key=SECRET-3"),
                          "--realtime_header=keyed=X-Api-Key: SECRET-1=",
                          "--realtime_header=keyed=@" + headers, "--log_level=debug"});
  ASSERT_TRUE(ComesToFailWith("keyed", "not a binary GTFS-Realtime message"));
  ASSERT_TRUE(ComesToFailWith("open", "not a binary GTFS-Realtime message"));
  for (const HttpRequest& request : host.requests()) {
    const bool keyed = request.target != "/open";
    EXPECT_EQ(request.Header("x-api-key"), keyed ? "SECRET-1=" : "");
    EXPECT_EQ(request.Header("authorization"), keyed ? "Bearer SECRET-2" : "");
  }
  EXPECT_THAT(SourceNamed("keyed").DebugString(), Not(HasSubstr("SECRET")));
  EXPECT_THAT(server->AwaitLog("source keyed: cannot use").value(), Not(HasSubstr("SECRET")));
  EXPECT_THAT(server->Log() + Scrape(server->metrics_address()),
              AllOf(Not(HasSubstr("SECRET-2")), Not(HasSubstr("SECRET-3"))));
}

TEST_F(PollingTest, BadFlagIsRefusedWithoutItsSecret) {
  const std::string one = "--realtime=one=" + host.Url("/?key=SECRET");
  const std::string two = "--realtime=two=" + host.Url();
  const std::string gtfs = feed.path().string();
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"--realtime=ftp://me:SECRET@127.0.0.1/"}, "--realtime must be"},
      {{one, one}, "two realtime sources have the name \"one\""},
      {{"--realtime_push_source=a b"}, "source \"a b\": must be"},
      {{one, two, "--realtime_header=Key: SECRET"}, "--realtime_header must be for a URL"},
      {{one, "--realtime_header=SECRET=x"}, "--realtime_header must be for a URL"},
      {{one, "--realtime_header=SECRET"}, "not of the form"},
      {{one, "--realtime_header=Key:", "SECRET"}, "in quotes"},
      {{one, "--realtime_header=@" + gtfs + "/absent"}, "cannot be read"},
      {{one, "--gtfs=a=" + gtfs, "--gtfs=b=" + gtfs}, "--realtime_feed=one=FEED"},
      {{one, "--realtime_feed=two=a"}, "--realtime_feed must be"},
      {{one, "--realtime_expiry=20s"}, "at least twice --realtime_interval"},
      {{"--realtime_interval=0s"}, "--realtime_interval must be"},
      {{"--realtime_max_size=5"}, "--realtime_max_size must be"},
      {{"--demo_delays", "--gtfs=" + gtfs}, "excludes"}};
  for (const auto& [flags, text] : cases) {
    std::vector<std::string> words = {ServerProgram(), "--listen=127.0.0.1:0", "--metrics_listen="};
    words.insert(words.end(), flags.begin(), flags.end());
    const ProgramResult result = RunProgram(words);
    EXPECT_EQ(result.exit_code, 2) << text;
    EXPECT_THAT(result.err, AllOf(HasSubstr(text), Not(HasSubstr("SECRET"))));
    EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << result.err;
  }
}

}  // namespace
}  // namespace hubline
