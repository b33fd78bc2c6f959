// GTFS-Realtime messages that clients push, and what the status and the metrics say of them.

#include <string>
#include <vector>

#include "io/realtime/feed_message.h"
#include "tests/server/eventually.h"
#include "tests/server/feed_files.h"
#include "tests/server/scrape.h"
#include "tests/server/server_fixture.h"
#include "tests/server/snapshots.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

using PushTest = ServerFixture;

// One update that is accepted, one that is refused and one that is repaired.
std::vector<TripUpdate> MixedUpdates() {
  return {LateTrip("a1", 300), LateTrip("ghost", 60), TripUpdate{.trip = {.trip_id = "a2"}}};
}

TEST_F(PushTest, SnapshotAppliesAndItsProblemsAreExplained) {
  StartOnTinyFeed();
  auto request = Pushing("town", SnapshotBytes(StartTime(), MixedUpdates()));
  request.set_wait_for_labels(true);
  const auto reply = Ask(request);
  EXPECT_FALSE(reply.ignored());
  EXPECT_EQ(reply.version().sequence(), 1);
  const v1::RealtimeReport& report = reply.report();
  EXPECT_EQ(report.entities(), 3);
  EXPECT_EQ(report.matched_updates(), 2);
  EXPECT_EQ(report.refused_updates(), 1);
  EXPECT_EQ(report.repaired_updates(), 1);
  EXPECT_EQ(report.problem_counts().at("unknown_trip"), 1);
  std::vector<std::string> problems;
  for (const v1::RealtimeProblem& problem : report.problems()) {
    problems.push_back(problem.trip_id() + (problem.refused() ? " refused " : " repaired ") +
                       problem.reason());
    EXPECT_NE(problem.detail(), "");
  }
  EXPECT_THAT(problems, ElementsAre("ghost refused unknown_trip", "a2 repaired nothing_stated"));

  const auto answer = Ask(Earliest("west", "hub", "08:00:00"));
  EXPECT_EQ(answer.info().engine(), v1::ENGINE_LABELS);
  ASSERT_THAT(Legs(answer.journey()), ElementsAre("a1 west 08:15:00 hub1 08:25:00"));
  EXPECT_TRUE(answer.journey().legs(0).ride().alighting().arrival().predicted());
}

TEST_F(PushTest, SnapshotReplacesOnlyItsOwnSourceAndOnlyIfItIsNoOlder) {
  StartOnTinyFeed();
  Ask(Pushing("town", SnapshotBytes(StartTime(), {CancelledTrip("a1")})));
  EXPECT_EQ(ArrivalAtHub(), "08:50:00");
  EXPECT_EQ(Ask(Pushing("town", SnapshotBytes(StartTime() + 1, {CancelledTrip("a1")})))
                .version()
                .sequence(),
            1);
  Ask(Pushing("other", SnapshotBytes(StartTime() + 2, {})));
  const auto older = Ask(Pushing("town", SnapshotBytes(StartTime(), {})));
  EXPECT_TRUE(older.ignored());
  EXPECT_FALSE(older.has_report());
  EXPECT_EQ(ArrivalAtHub(), "08:50:00");

  EXPECT_EQ(Ask(Pushing("town", SnapshotBytes(StartTime() + 2, {}))).version().sequence(), 2);
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
}

TEST_F(PushTest, MessageThatIsRefusedWholeChangesNothing) {
  StartOnTinyFeed();
  const std::string good = SnapshotBytes(StartTime(), {LateTrip("a1", 300)});
  Ask(Pushing("town", good));
  constexpr grpc::StatusCode kInvalid = grpc::INVALID_ARGUMENT;
  EXPECT_THAT(Try(Pushing("", good)), FailsWith(kInvalid, "source \"\": must be"));
  EXPECT_THAT(Try(Pushing("a b", good)), FailsWith(kInvalid, "source \"a b\": must be"));
  EXPECT_THAT(Try(Pushing("town", "")), FailsWith(kInvalid, "no bytes"));
  EXPECT_THAT(Try(Pushing("town", "<html>")), FailsWith(kInvalid, "starts \"<html>\""));
  EXPECT_THAT(Try(Pushing("town", good.substr(0, good.size() - 1))),
              FailsWith(kInvalid, "cut short"));
  EXPECT_THAT(Try(Pushing("town", SnapshotBytes(StartTime() + 3600, {}))),
              FailsWith(grpc::OUT_OF_RANGE, "ahead of the server's clock"));
  EXPECT_EQ(ArrivalAtHub(), "08:25:00");
  EXPECT_EQ(Status().delay_log().appended_records(), 1);
  EXPECT_TRUE(
      HasMetric(R"m(hubline_realtime_messages_total{result="refused",source="(other)"} 6)m"));
  EXPECT_TRUE(HasMetric(R"(hubline_requests_total{code="OUT_OF_RANGE",rpc="PushRealtime"} 1)"));
}

TEST_F(PushTest, StatusAndMetricsDescribeEachSource) {
  feed.Write("feed_info.txt",
             "feed_publisher_name,feed_publisher_url,feed_lang,feed_version\n"
             "Town,https://example.com,en,summer\n");
  StartOnTinyFeed({"--realtime_push_source=town"});
  FeedMessage message = SnapshotOf(StartTime() - 100, {LateTrip("a1", 60), LateTrip("ghost", 60)});
  message.header.feed_version = "winter";
  Ask(Pushing("town", EncodeFeedMessage(message)));
  Ask(Pushing("unheard_of", SnapshotBytes(StartTime(), {LateTrip("b1", 60)})));

  const auto status = Status();
  ASSERT_EQ(status.realtime_sources_size(), 2);
  const v1::RealtimeSourceStatus& town = status.realtime_sources(0);
  EXPECT_EQ(town.name(), "town");
  EXPECT_FALSE(town.has_poll());
  EXPECT_EQ(town.message_time().seconds(), StartTime() - 100);
  EXPECT_GE(town.age().seconds(), 100);
  EXPECT_TRUE(town.version_mismatch());
  EXPECT_EQ(town.held_updates(), 1);
  EXPECT_EQ(town.last_report().match_rate(), 0.5);
  EXPECT_EQ(town.last_report().problems_size(), 0);
  EXPECT_FALSE(status.realtime_sources(1).version_mismatch());
  EXPECT_FALSE(status.delay_log().durable());
  v1::GetStatusRequest with_problems;
  with_problems.set_include_realtime_problems(true);
  EXPECT_EQ(Ask(with_problems).realtime_sources(0).last_report().problems(0).trip_id(), "ghost");
  EXPECT_TRUE(server->AwaitLog("source town: its feed_version \"winter\" is not").ok());

  const std::string metrics = Scrape(server->metrics_address());
  for (const std::string line : {
           R"(hubline_realtime_messages_total{result="applied",source="town"} 1)",
           R"(hubline_realtime_updates_total{source="town",verdict="refused"} 1)",
           R"(hubline_realtime_problems_total{reason="unknown_trip",source="town"} 1)",
           R"(hubline_realtime_match_ratio{source="town"} 0.5)",
           R"(hubline_realtime_version_mismatch{source="town"} 1)",
           R"(hubline_realtime_expired{source="town"} 0)",
           R"m(hubline_realtime_held_updates{source="(other)"} 1)m",
           R"(hubline_delay_log_records_total{result="appended"} 2)",
       }) {
    EXPECT_THAT(metrics, HasSubstr("\n" + line + "\n"));
  }
  EXPECT_THAT(metrics, HasSubstr(R"(hubline_realtime_age_seconds{source="town"} 1)"));
  EXPECT_THAT(metrics, Not(HasSubstr("unheard_of")));
}

TEST_F(PushTest, SilentSourceExpiresUntilItSpeaksAgain) {
  StartOnTinyFeed({"--realtime_expiry=1s"});
  Report({Late("b1", 1, 60)});
  const auto request = Pushing("town", SnapshotBytes(StartTime(), {LateTrip("a1", 300)}));
  EXPECT_EQ(Ask(request).version().sequence(), 2);
  EXPECT_TRUE(server->AwaitLog("warning: source town: expired after").ok());
  EXPECT_TRUE(Status().realtime_sources(0).expired());
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
  EXPECT_EQ(Status().delayed_runs(), 1);
  EXPECT_EQ(Ask(request).version().sequence(), 4);
}

TEST_F(PushTest, SourceSpeaksForOneOfSeveralFeeds) {
  Start({"--gtfs=a=" + feed.path().string(), "--gtfs=b=" + feed.path().string(), kNowFlag});
  auto request = Pushing("town", SnapshotBytes(StartTime(), {LateTrip("a1", -60)}));
  EXPECT_THAT(Try(request), FailsWith(grpc::NOT_FOUND, "name one of \"a\", \"b\""));
  request.set_feed("b");
  Ask(request);
  EXPECT_THAT(Legs(Ask(Earliest("b:west", "b:hub", "08:00:00")).journey()),
              ElementsAre("b:a1 b:west 08:09:00 b:hub1 08:19:00"));
  EXPECT_EQ(Ask(Pushing("a", request.feed_message())).report().matched_updates(), 1);
  EXPECT_EQ(Status().realtime_sources(1).feed(), "b");
  EXPECT_EQ(Status().delayed_runs(), 2);
}

TEST_F(PushTest, ReloadCarriesTripUpdatesOver) {
  StartOnTinyFeed();
  Ask(Pushing("town", SnapshotBytes(StartTime(), {LateTrip("a1", 60), LateTrip("b2", 60)})));
  ReplaceInFile(feed.path() / "trips.txt", "B,daily,b2,,\n", "");
  const auto reply = Ask(v1::ReloadScheduleRequest());
  EXPECT_EQ(reply.kept_trip_updates(), 1);
  EXPECT_EQ(reply.dropped_trip_updates(), 1);
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
}

TEST_F(PushTest, DemoCityCanPlayItsOwnDelays) {
  Start({"--demo_stops=40", "--demo_delays", "--realtime_interval=1s", "--label_horizon=0s",
         kNowFlag});
  const auto first = Status();
  ASSERT_EQ(first.realtime_sources_size(), 1);
  EXPECT_EQ(first.realtime_sources(0).last_report().match_rate(), 1);
  EXPECT_GT(first.delayed_runs(), 0);
  EXPECT_TRUE(
      Eventually([&] { return Status().version().sequence() > first.version().sequence(); }));
  EXPECT_THAT(Try(Pushing("demo", SnapshotBytes(StartTime(), {}))),
              FailsWith(grpc::FAILED_PRECONDITION, "push under another name"));
}

}  // namespace
}  // namespace hubline
