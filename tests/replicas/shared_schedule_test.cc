// Schedule swaps among replicas, each of which reads its own copy of the feed.
#include <csignal>
#include <filesystem>

#include "tests/replicas/group_fixture.h"
#include "tests/server/feed_files.h"

namespace hubline {
namespace {

class SharedScheduleTest : public GroupFixture {
 protected:
  // Then a1 is a minute late, so it reaches the hub at 08:21 on the old feed and 08:22 on the new.
  void StartWithADelay() {
    broker.emplace(1);
    StartAll();
    first.Ask(Batch({Late("a1", 10, 60)}));
    ASSERT_TRUE(Agree());
  }

  static void ExpectOutOfStep(const Member& member, const std::string& reason) {
    EXPECT_TRUE(Eventually(
        [&] { return member.Status().replica().step_error().find(reason) != std::string::npos; }));
    EXPECT_FALSE(member.IsReady());
    EXPECT_EQ(member.Status().state(), v1::SERVER_STATE_OUT_OF_STEP);
    EXPECT_FALSE(member.Status().has_version());
    EXPECT_THAT(member.peer->Try(Earliest("west", "hub", "08:00:00")),
                FailsWith(grpc::UNAVAILABLE, reason));
    EXPECT_THAT(member.peer->Try(Batch({Cancel("a1")})), FailsWith(grpc::UNAVAILABLE, reason));
    EXPECT_TRUE(member.HasMetric("hubline_replica_in_step 0"));
    EXPECT_TRUE(member.server->AwaitLog("out of step, and so not serving: " + reason).ok());
  }

  void ExpectAllOnTheNewFeed() {
    ASSERT_TRUE(Agree());
    for (const Member& member : members) EXPECT_EQ(member.ArrivalAtHub(), "08:22:00");
  }
};

constexpr char kOtherSchedule[] = "the stream is on schedule";

TEST_F(SharedScheduleTest, AReloadOfOneSwapsAllAtOnePointAmongTheUpdates) {
  StartWithADelay();
  for (const Member& member : members) member.EditFeed();
  const std::string old_fingerprint = first.Status().version().schedule_fingerprint();
  second.server->Signal(SIGHUP);

  // The replicas take turns, so one that swapped early or late would skip or repeat a number.
  int shuttle = 0;
  int on_new_schedule = 0;
  for (; on_new_schedule < 6 && shuttle < kShuttles; ++shuttle) {
    const auto version = members[shuttle % 3].Ask(Batch({LateShuttle(shuttle, 5)})).version();
    const bool swapped = version.schedule_fingerprint() != old_fingerprint;
    ASSERT_TRUE(swapped || on_new_schedule == 0);
    ASSERT_EQ(version.sequence(), shuttle + (swapped ? 3 : 2));
    on_new_schedule += swapped ? 1 : 0;
    absl::SleepFor(absl::Milliseconds(20));
  }
  ExpectAllOnTheNewFeed();
  Start(third);
  ExpectAllOnTheNewFeed();
  EXPECT_EQ(third.Status().delayed_runs(), shuttle + 1);
}

TEST_F(SharedScheduleTest, NeedsAMajorityAndLeavesOutOneThatCannotLoadUntilItCan) {
  StartWithADelay();
  third.EditFeed();
  EXPECT_THAT(third.peer->Try(v1::ReloadScheduleRequest()),
              FailsWith(grpc::FAILED_PRECONDITION, "only 1 of 3 replicas"));
  ASSERT_TRUE(Agree());
  EXPECT_EQ(third.ArrivalAtHub(), "08:21:00");

  const std::filesystem::path stops = first.feed.path() / "stops.txt";
  std::filesystem::rename(stops, first.feed.path() / "away");
  second.EditFeed();
  const v1::ReloadScheduleResponse reply = third.Ask(v1::ReloadScheduleRequest());
  EXPECT_TRUE(reply.changed());
  EXPECT_EQ(reply.kept_reports(), 1);
  ExpectOutOfStep(first, kOtherSchedule);
  EXPECT_NE(&Poller(), &first);
  second.Ask(Batch({LateShuttle(0, 5)}));

  first.EditFeed();
  std::filesystem::rename(first.feed.path() / "away", stops);
  ExpectAllOnTheNewFeed();
  EXPECT_EQ(first.Status().delayed_runs(), 2);
}

TEST_F(SharedScheduleTest, ARestartOnAFeedThatAllCanReadSwapsThemAll) {
  StartWithADelay();
  for (const Member& member : members) member.EditFeed();
  Start(third);
  ExpectAllOnTheNewFeed();
}

TEST_F(SharedScheduleTest, ARollingRestartOnFeedsOfTheirOwnSwapsOnceMostHaveTheNewOne) {
  StartWithADelay();
  const auto restart_on_new_feed = [this](Member& member) {
    EXPECT_EQ(member.server->Stop(SIGTERM), 0);
    member.EditFeed();
    ASSERT_EQ(Launch(member), absl::OkStatus());
  };
  restart_on_new_feed(first);
  EXPECT_TRUE(first.server->AwaitLog("only 1 of 3 replicas").ok());
  ExpectOutOfStep(first, kOtherSchedule);
  EXPECT_EQ(second.ArrivalAtHub(), "08:21:00");

  restart_on_new_feed(second);
  ExpectOutOfStep(third, kOtherSchedule);
  EXPECT_TRUE(Eventually([&] { return first.IsReady() && second.IsReady(); }));
  restart_on_new_feed(third);
  ExpectAllOnTheNewFeed();
}

TEST_F(SharedScheduleTest, AfterAllHaveDiedOneOnANewFeedKeepsTheDelaysUnderNewNumbers) {
  StartWithADelay();
  first.Ask(Batch({Late("b1", 1, 60)}));
  for (Member& member : members) {
    member.server.reset();
    member.EditFeed();
    ReplaceInFile(member.feed.path() / "trips.txt", "B,daily,b1,,\n", "");
  }
  StartAll();
  ExpectAllOnTheNewFeed();
  EXPECT_EQ(third.Status().delayed_runs(), 1);
  EXPECT_GT(third.Status().version().sequence(), 2);
}

TEST_F(SharedScheduleTest, ALostStreamIsNotRefilledOnAFeedThatWasTurnedDown) {
  broker.emplace(1);
  Start(first);
  Start(second);
  const uint64_t before = first.Ask(Batch({Late("a1", 10, 60)})).version().sequence();
  first.EditFeed();
  EXPECT_THAT(first.peer->Try(v1::ReloadScheduleRequest()),
              FailsWith(grpc::FAILED_PRECONDITION, "only 1 of 2 replicas"));
  second.server.reset();
  broker->Kill(0);
  broker->Wipe(0);
  broker->Start(0);
  ASSERT_TRUE(Eventually([&] { return first.Status().version().sequence() > before; }));
  EXPECT_EQ(first.ArrivalAtHub(), "08:21:00");
}

TEST_F(SharedScheduleTest, OneWithOtherBoundsOnDelaysDoesNotServe) {
  broker.emplace(1);
  Start(first);
  ASSERT_EQ(Launch(second, {"--max_late=30s"}), absl::OkStatus());
  ExpectOutOfStep(second, kOtherSchedule);
  EXPECT_THAT(second.Status().replica().step_error(), testing::HasSubstr("--max_late=30s"));
}

}  // namespace
}  // namespace hubline
