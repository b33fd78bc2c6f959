// WatchJourney through the real server. tests/realtime has the rules for when a journey breaks.

#include <chrono>
#include <csignal>
#include <memory>
#include <string>

#include "absl/time/clock.h"
#include "tests/server/eventually.h"
#include "tests/server/feed_files.h"
#include "tests/server/server_fixture.h"
#include "tests/server/snapshots.h"

namespace hubline {
namespace {

using testing::ElementsAre;

class WatchStream {
 public:
  WatchStream(const std::shared_ptr<grpc::Channel>& channel,
              const v1::WatchJourneyRequest& request) {
    context_.set_deadline(std::chrono::system_clock::now() + kPatience);
    reader_ = v1::JourneyService::Stub(channel).WatchJourney(&context_, request);
  }

  // Empty at the end of the stream.
  v1::WatchJourneyResponse Next() {
    v1::WatchJourneyResponse news;
    return reader_->Read(&news) ? news : v1::WatchJourneyResponse();
  }

  // Passes over any further messages.
  grpc::Status End() {
    while (Next().state() != v1::WATCH_STATE_UNSPECIFIED) {
    }
    return reader_->Finish();
  }

  void Drop() { context_.TryCancel(); }

 private:
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReader<v1::WatchJourneyResponse>> reader_;
};

class WatchTest : public ServerFixture {
 protected:
  // On a1, a walk between the hub's platforms, and b1.
  v1::WatchJourneyRequest Planned() {
    v1::WatchJourneyRequest request;
    *request.mutable_journey() = Ask(Earliest("west", "east", "08:00:00")).journey();
    return request;
  }
};

TEST_F(WatchTest, TellsOfNewTimesAndOfNothingElse) {
  StartOnTinyFeed();
  const v1::WatchJourneyRequest request = Planned();
  WatchStream watch(channel, request);
  const auto first = watch.Next();
  EXPECT_EQ(first.state(), v1::WATCH_STATE_HOLDS);
  EXPECT_EQ(first.journey().DebugString(), request.journey().DebugString());
  EXPECT_EQ(Status().watches(), 1);

  Report({Late("b2", 1, 60)});
  absl::SleepFor(absl::Milliseconds(500));  // Time for a message that must not come.
  Ask(Pushing("town", SnapshotBytes(StartTime(), {LateTrip("b1", 120)})));
  const auto later = watch.Next();
  EXPECT_EQ(later.state(), v1::WATCH_STATE_HOLDS);
  EXPECT_EQ(later.version().sequence(), 2);
  EXPECT_EQ(TimeOfDay(later.journey().arrival_time()), "08:37:00");
}

TEST_F(WatchTest, BrokenConnectionBringsAnAlternativeAndCanMend) {
  StartOnTinyFeed();
  v1::WatchJourneyRequest request = Planned();
  WatchStream watch(channel, request);
  watch.Next();
  Report({Late("a1", 10, 300)});
  const auto broken = watch.Next();
  EXPECT_EQ(broken.state(), v1::WATCH_STATE_BROKEN);
  EXPECT_FALSE(broken.has_journey());
  EXPECT_EQ(broken.disruption().ShortDebugString(),
            R"(kind: DISRUPTION_KIND_MISSED leg_index: 2 )"
            R"(run { trip_id: "b1" service_date: "20250602" } stop_id: "hub2")");
  EXPECT_THAT(Legs(broken.alternative()),
              ElementsAre("a2 west 08:40:00 hub1 08:50:00", "walk hub1 08:50:00 hub2 08:50:47",
                          "b2 hub2 08:55:00 east 09:05:00"));

  *request.mutable_earliest_departure_time() = At("08:00:00");
  EXPECT_THAT(Legs(WatchStream(channel, request).Next().alternative()),
              ElementsAre("slow west 08:05:00 east 09:00:00"));

  Report({Withdraw("a1")});
  EXPECT_EQ(watch.Next().state(), v1::WATCH_STATE_HOLDS);
  Report({Cancel("b1")});
  EXPECT_EQ(watch.Next().disruption().kind(), v1::DISRUPTION_KIND_CANCELLED);
}

TEST_F(WatchTest, EndsWhenTheJourneyIsOver) {
  StartOnTinyFeed({"--now=2025-06-02T08:34:58+02:00"});
  WatchStream watch(channel, Planned());
  v1::WatchJourneyResponse news = watch.Next();
  while (news.state() == v1::WATCH_STATE_HOLDS) news = watch.Next();
  EXPECT_EQ(news.state(), v1::WATCH_STATE_OVER);
  EXPECT_GE(Status().now().seconds(), At("08:35:00").seconds());
  EXPECT_TRUE(watch.End().ok());
}

TEST_F(WatchTest, ReaderThatLagsGetsTheNewestWithoutABacklog) {
  constexpr int kUpdates = 500;
  StartOnTinyFeed();
  WatchStream watch(channel, Planned());
  for (int late = 1; late <= kUpdates; ++late) Report({Late("b1", 1, late)});
  int messages = 1;
  v1::WatchJourneyResponse news = watch.Next();
  for (; news.has_journey() && news.version().sequence() < kUpdates; ++messages)
    news = watch.Next();
  EXPECT_EQ(news.journey().arrival_time().seconds(), At("08:35:00").seconds() + kUpdates);
  EXPECT_LT(messages, kUpdates / 2);
}

TEST_F(WatchTest, NumberOfWatchesIsBounded) {
  StartOnTinyFeed({"--max_watches=1"});
  WatchStream first(channel, Planned());
  first.Next();
  EXPECT_TRUE(HasMetric("hubline_watches 1"));
  EXPECT_THAT(WatchStream(channel, Planned()).End(),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max_watches"));
  first.Drop();
  EXPECT_TRUE(Eventually([&] { return Status().watches() == 0; }));
  EXPECT_TRUE(HasMetric("hubline_watches 0"));
  EXPECT_EQ(WatchStream(channel, Planned()).Next().state(), v1::WATCH_STATE_HOLDS);
}

TEST_F(WatchTest, OutlastsANewScheduleButNotTheServer) {
  StartOnTinyFeed();
  WatchStream watch(channel, Planned());
  watch.Next();
  ReplaceInFile(feed.path() / "stop_times.txt", "08:35:00,08:35:00", "08:36:00,08:36:00");
  ReplaceInFile(feed.path() / "stops.txt", "platform_code\n", "platform_code\nnew,New,10,10,,,\n");
  Ask(v1::ReloadScheduleRequest());
  EXPECT_EQ(TimeOfDay(watch.Next().journey().arrival_time()), "08:36:00");
  EXPECT_EQ(server->Stop(SIGTERM), 0);
  EXPECT_THAT(watch.End(), FailsWith(grpc::UNAVAILABLE, "shutting down"));
}

v1::GetJourneyRequest Getting(const std::string& id) {
  v1::GetJourneyRequest request;
  request.set_journey_id(id);
  return request;
}

TEST_F(WatchTest, AnIdKeepsItsPointsAndBansOnAnotherServerAndSchedule) {
  StartOnTinyFeed();
  v1::ListJourneysRequest request;
  for (auto [place, latitude] : {std::pair(request.mutable_origin(), 45.004),
                                 std::pair(request.mutable_destination(), 45.063)}) {
    place->mutable_coordinates()->set_latitude(latitude);
    place->mutable_coordinates()->set_longitude(9);
  }
  request.mutable_destination_walking()->set_meters_per_second(0.6);
  for (const char* trip : {"a2", "ferry"})
    request.mutable_options()->mutable_restrictions()->add_banned_trip_ids(trip);
  const v1::Journey planned = Ask(request).journeys(0);
  EXPECT_THAT(Legs(planned),
              ElementsAre("walk  08:05:22 west 08:10:00", testing::StartsWith("a1"), testing::_,
                          testing::StartsWith("b1"), "walk east 08:35:00  08:44:16"));
  EXPECT_EQ(planned.legs(3).ride().spare_time().seconds(), 180);

  server->Stop(SIGTERM);
  ReplaceInFile(feed.path() / "trips.txt", "F,daily,ferry,,\n", "");
  StartOnTinyFeed();
  EXPECT_EQ(Legs(Ask(Getting(planned.id())).journey()), Legs(planned));
  Report({Cancel("a1")});
  v1::WatchJourneyRequest watch;
  watch.set_journey_id(planned.id());
  *watch.mutable_earliest_departure_time() = At("07:30:00");
  const auto broken = WatchStream(channel, watch).Next();
  EXPECT_EQ(broken.disruption().leg_index(), 1);
  EXPECT_THAT(Legs(broken.alternative()),
              ElementsAre("walk  08:00:22 west 08:05:00", testing::StartsWith("slow"),
                          "walk east 09:00:00  09:09:16"));
  EXPECT_EQ(Ask(Getting(broken.alternative().id())).state(), v1::WATCH_STATE_HOLDS);
  // Not the banned a2, which is all that leaves later today.
  EXPECT_NE(Ask(Getting(planned.id())).alternative().legs(1).ride().run().trip_id(), "a2");

  EXPECT_THAT(Try(Getting(planned.id().substr(0, planned.id().size() - 16))),
              FailsWith(grpc::INVALID_ARGUMENT, "is not the whole id of a journey"));
  EXPECT_THAT(Try(Getting("")), FailsWith(grpc::INVALID_ARGUMENT, "journey_id is required"));
}

TEST_F(WatchTest, LateJourneyThatHoldsGetsTheBetterAlternative) {
  StartOnTinyFeed();
  const std::string id = Planned().journey().id();
  Report({Late("b1", 1, 600)});
  EXPECT_FALSE(Ask(Getting(id)).has_alternative());
  Report({Late("b1", 1, 3000)});
  const v1::GetJourneyResponse late = Ask(Getting(id));
  EXPECT_EQ(late.state(), v1::WATCH_STATE_HOLDS);
  EXPECT_EQ(TimeOfDay(late.journey().arrival_time()), "09:25:00");
  EXPECT_EQ(TimeOfDay(late.alternative().arrival_time()), "09:05:00");

  // Now it leaves after a2, and its new id still knows that the passenger is ready for that.
  Report({Late("a1", 10, 2400)});
  const v1::GetJourneyResponse again = Ask(Getting(Ask(Getting(id)).journey().id()));
  EXPECT_EQ(TimeOfDay(again.journey().departure_time()), "08:50:00");
  EXPECT_EQ(TimeOfDay(again.alternative().departure_time()), "08:40:00");
}

TEST_F(WatchTest, ListLeavesNowAndItsTokensFitOnlyItsQuestion) {
  StartOnTinyFeed();
  auto request = Between<v1::ListJourneysRequest>("west", "east");
  request.set_count(1);
  const v1::ListJourneysResponse first = Ask(request);
  EXPECT_EQ(TimeOfDay(first.journeys(0).arrival_time()), "08:35:00");
  EXPECT_THAT(first.journeys(0).tags(), ElementsAre(v1::JOURNEY_TAG_BEST));
  EXPECT_EQ(Ask(Getting(first.journeys(0).also_at(0).id())).journey().arrival_time().seconds(),
            At("09:05:00").seconds());
  request.set_page_token(first.earlier_page_token());
  EXPECT_LT(Ask(request).journeys(0).arrival_time().seconds(), StartTime());
  request.mutable_origin()->set_stop_id("home");
  EXPECT_THAT(Try(request), FailsWith(grpc::INVALID_ARGUMENT, "page_token"));
  request.clear_page_token();
  request.set_count(21);
  EXPECT_THAT(Try(request), FailsWith(grpc::INVALID_ARGUMENT, "count 21"));
}

TEST_F(WatchTest, BadRequestNamesItsField) {
  StartOnTinyFeed();
  const auto end_of = [&](const auto& change) {
    v1::WatchJourneyRequest request = Planned();
    change(request);
    return WatchStream(channel, request).End();
  };
  const auto last_ride = [](v1::WatchJourneyRequest& request) {
    return request.mutable_journey()->mutable_legs(2)->mutable_ride();
  };
  constexpr grpc::StatusCode kInvalid = grpc::INVALID_ARGUMENT;
  EXPECT_THAT(end_of([](auto& request) { request.clear_journey(); }),
              FailsWith(kInvalid, "journey is required"));
  EXPECT_THAT(end_of([](auto& request) { request.mutable_journey()->clear_legs(); }),
              FailsWith(kInvalid, "has 0 rides"));
  EXPECT_THAT(end_of([&](auto& request) { last_ride(request)->clear_run(); }),
              FailsWith(kInvalid, "journey.legs[2].ride.run.trip_id is required"));
  EXPECT_THAT(
      end_of([&](auto& request) { last_ride(request)->mutable_alighting()->clear_arrival(); }),
      FailsWith(kInvalid, "legs[2].ride.alighting.arrival.scheduled_time is required"));
  EXPECT_THAT(end_of([](auto& request) { request.mutable_options()->set_schedule_only(true); }),
              FailsWith(kInvalid, "options.schedule_only"));
  EXPECT_THAT(end_of([](auto& request) { request.mutable_destination()->set_stop_id("atlantis"); }),
              FailsWith(grpc::NOT_FOUND, "destination.stop_id \"atlantis\""));
  EXPECT_EQ(Status().watches(), 0);
}

}  // namespace
}  // namespace hubline
