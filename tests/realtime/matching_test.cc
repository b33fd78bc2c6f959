// Which run and which calls an update is about.
#include "core/gtfs/merge_feeds.h"
#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

using Matching = LiveTest;

TripUpdate OnRoute(const std::string& route, const std::string& start_time,
                   std::optional<uint32_t> direction) {
  TripUpdate update = Starting(start_time, Delayed("", 60));
  update.trip.route_id = route;
  update.trip.direction_id = direction;
  return update;
}

// F leaves A every 20 minutes from 08:00 to 08:40.
Feed Shuttle(bool exact) {
  Feed feed = SmallFeed({{"F", "A 00:00, B 00:10"}});
  feed.trips[TripIndex(0)].frequencies.push_back({8 * kHour, 9 * kHour, 20 * kMinute, exact});
  return feed;
}

TEST_F(Matching, TheDateNamesOneRun) {
  TripUpdate tomorrow = Delayed("T", 60);
  tomorrow.trip.start_date = "20260305";
  EXPECT_EQ(Push({tomorrow}), "");
  EXPECT_EQ(Calls("T"), kOnTime);
  EXPECT_EQ(Calls("T", kTestDate + 1), "A 32:01, B 32:11, C 32:21, D 32:31, E 32:41");
}

TEST_F(Matching, ADateMustBeWellFormedServedAndNear) {
  const auto on = [&](const std::string& date) {
    TripUpdate update = Delayed("T", 60);
    update.trip.start_date = date;
    return Push({update});
  };
  EXPECT_EQ(on("20260230"), "T malformed");
  EXPECT_EQ(on("20270304"), "T no_such_run");
  EXPECT_EQ(on("20260318"), "");
  EXPECT_EQ(on("20260319"), "T date_out_of_range");
  EXPECT_EQ(on("20260224"), "T date_out_of_range");
  EXPECT_EQ(on("20260303"), "T run_finished");
}

TEST_F(Matching, WithoutADateTheRunNearestItsTimesIsTaken) {
  EXPECT_EQ(Push({Undated(Updated("T", {AtCall(4, Due("32:35"))}))}), "");
  EXPECT_EQ(Calls("T"), kOnTime);
  EXPECT_EQ(Calls("T", kTestDate + 1), "A 32:00, B 32:10, C 32:20, D 32:35, E 32:45");
}

TEST_F(Matching, WithoutADateOrTimesTheRunNearestTheHeaderIsTaken) {
  now_ = At("04:20");
  Serve(SmallFeed({{"N", "A 28:30, B 28:50"}}));
  EXPECT_EQ(Push({Undated(Delayed("N", 300))}), "");
  EXPECT_EQ(Calls("N", kTestDate - 1), "A 04:35, B 04:55");
  EXPECT_EQ(Calls("N"), "A 28:30, B 28:50");
}

TEST_F(Matching, WithoutADateARunDaysAwayIsNotTaken) {
  Feed feed = TwoTrips();
  feed.services[ServiceIndex(0)].first = kTestDate + 2;
  Serve(feed);
  EXPECT_EQ(Push({Undated(Delayed("T", 60))}), "T no_such_run");
}

TEST_F(Matching, TimesCountFromNoonLessTwelveHoursWhenTheClocksChange) {
  Feed feed = SmallFeed({{"N", "A 00:30, B 03:30"}});
  ASSERT_TRUE(absl::LoadTimeZone("Europe/Berlin", &feed.zone));
  const Time start =
      absl::ToUnixSeconds(absl::FromCivil(absl::CivilMinute(2026, 3, 28, 23, 30), feed.zone));
  now_ = start;
  Serve(feed);
  EXPECT_EQ(Push({Undated(Updated("N", {AtCall(1, {.time = start + 60})}))}), "");
  EXPECT_EQ(Find("N", Date(2026, 3, 29))->calls.back().arrival, start + 3 * kHour + 60);
}

TEST_F(Matching, AFrequencyRunIsNamedByItsStartTime) {
  Serve(Shuttle(/*exact=*/true));
  EXPECT_EQ(Push({Starting("08:20:00", Delayed("F", 60))}), "");
  EXPECT_EQ(Ask("profile A B 07:30 09:00"), "08:00-08:10 F; 08:21-08:31 F; 08:40-08:50 F");
  EXPECT_EQ(Push({Delayed("F", 60)}), "F ambiguous_run");
  EXPECT_EQ(Push({Starting("08:23:00", Delayed("F", 60))}), "F no_such_run");
  EXPECT_EQ(Push({Starting("soon", Delayed("F", 60))}), "F malformed");
}

TEST_F(Matching, AStartOffTheGridTakesThePlaceOfTheNearestRun) {
  Serve(Shuttle(/*exact=*/false));
  const TripUpdate unscheduled = Declared("F", TripRelationship::kUnscheduled,
                                          {AtCall(1, Due("08:33")), AtCall(2, Due("08:44"))});
  EXPECT_EQ(Push({Starting("08:33:00", unscheduled), Starting("08:03:00", Delayed("F", 60))}), "");
  EXPECT_EQ(Ask("profile A B 07:30 09:00"), "08:04-08:14 F; 08:20-08:30 F; 08:33-08:44 F");
  EXPECT_EQ(Push({Starting("11:00:00", unscheduled)}), "F no_such_run");
}

TEST_F(Matching, EachStartTimeNearOneSlotIsItsOwnRun) {
  Serve(Shuttle(/*exact=*/false));
  const TripUpdate first = Starting("08:17:00", Delayed("F", 0));
  EXPECT_EQ(Push({first, Starting("08:23:00", Delayed("F", 60))}), "");
  EXPECT_EQ(Ask("profile A B 08:10 08:30"), "08:17-08:27 F; 08:24-08:34 F");
  EXPECT_EQ(Push({first, Starting("08:23:00", Declared("F", TripRelationship::kCanceled))}), "");
  EXPECT_EQ(Ask("profile A B 08:10 08:30"), "08:17-08:27 F");
}

TEST_F(Matching, AnUndatedCancellationIsOfThePresentServiceDay) {
  const TripUpdate cancelled = Undated(Declared("T", TripRelationship::kCanceled));
  now_ = At("21:00");
  Push({cancelled});
  EXPECT_NE(Calls("T", kTestDate + 1), "cancelled");

  now_ = At("06:00");
  Serve(SmallFeed({{"T", "A 22:00, B 22:10"}}));
  EXPECT_EQ(Push({cancelled}), "");
  EXPECT_EQ(Calls("T"), "cancelled");
}

TEST_F(Matching, ADateAndAStartTimeNameAnInstant) {
  now_ = At("23:50");
  Serve(SmallFeed({{"N", "A 24:15, B 24:30"}}));
  TripUpdate update = Starting("00:15:00", Delayed("N", 60));
  update.trip.start_date = "20260305";
  EXPECT_EQ(Push({update}), "");
  EXPECT_EQ(Calls("N"), "A 24:16, B 24:31");
  EXPECT_EQ(Calls("N", kTestDate + 1), "A 48:15, B 48:30");
  EXPECT_EQ(Push({Starting("00:15:00", Declared("N", TripRelationship::kCanceled))}), "");
  EXPECT_EQ(Calls("N"), "cancelled");
}

TEST_F(Matching, RouteAndStartTimeTogetherOutweighATripId) {
  Feed feed = TwoTrips();
  AddRoute(feed, "other", {"U"});
  Serve(feed);
  const auto named = [&](const char* trip, const char* route, const char* start_time) {
    TripUpdate update = Starting(start_time, Delayed(trip, 60));
    update.trip.route_id = route;
    return Push({update});
  };
  EXPECT_EQ(named("T", "other", "08:00:00"), "");
  EXPECT_EQ(named("T", "route", "08:02:00"), "");
  EXPECT_EQ(named("T", "other", "09:00:00"), "T contradictory_run");
  EXPECT_EQ(Calls("T"), kOnTime);

  EXPECT_EQ(named("X", "route", "08:00:00"), "X matched_by_route");
  EXPECT_EQ(outcome_.counts, (MessageCounts{.entities = 1, .matched = 1, .repaired = 1}));
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:11, C 08:21, D 08:31, E 08:41");
  EXPECT_EQ(named("X", "route", "08:01:00"), "X unknown_trip");
}

TEST_F(Matching, RouteDirectionAndStartTimeNameARun) {
  Feed feed = SmallFeed({{"out", "A 08:00, B 08:10"}, {"in", "B 08:00, A 08:10"}});
  feed.trips[TripIndex(0)].direction = 0;
  feed.trips[TripIndex(1)].direction = 1;
  Serve(feed);
  EXPECT_EQ(Push({OnRoute("route", "08:00:00", 1)}), "");
  EXPECT_EQ(Calls("out"), "A 08:00, B 08:10");
  EXPECT_EQ(Calls("in"), "B 08:01, A 08:11");
  EXPECT_EQ(Push({Undated(OnRoute("route", "08:00:00", 0))}), "");
  EXPECT_EQ(Calls("out"), "A 08:01, B 08:11");

  EXPECT_EQ(Push({OnRoute("route", "08:00:00", std::nullopt)}), " ambiguous_run");
  EXPECT_EQ(Push({OnRoute("route", "08:01:00", 0)}), " no_such_run");
  EXPECT_EQ(Push({OnRoute("other", "08:00:00", 0)}), " unknown_route");
  EXPECT_EQ(Push({OnRoute("route", "", 0)}), " malformed");
}

TEST_F(Matching, ACallIsNamedBySequenceOrByStop) {
  EXPECT_EQ(Push({Updated("T", {AtCall(2, By(60)), AtStop("D", By(120))})}), "");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:11, C 08:21, D 08:32, E 08:42");
}

TEST_F(Matching, WhereSequenceAndStopDisagreeTheStopCounts) {
  for (const uint32_t sequence : {2, 77}) {
    EXPECT_EQ(
        Push({Updated("T", {{.stop_sequence = sequence, .stop_id = "D", .arrival = By(60)}})}),
        "T sequence_disagrees");
    EXPECT_EQ(Calls("T"), "A 08:00, B 08:10, C 08:20, D 08:31, E 08:41");
    EXPECT_EQ(outcome_.counts, (MessageCounts{.entities = 1, .matched = 1, .repaired = 1}));
  }
}

TEST_F(Matching, ASiblingPlatformIsAReassignment) {
  Feed feed = TwoTrips();
  AddStation(feed, "station", {"C", "C2"});
  Serve(feed);
  EXPECT_EQ(Push({Updated("T", {{.stop_sequence = 3, .stop_id = "C2", .arrival = By(60)}})}), "");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10, C2 08:21, D 08:31, E 08:41");
  EXPECT_EQ(Push({Updated("T", {AtStop("C2", By(0))})}), "");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10, C2 08:20, D 08:30, E 08:40");
  EXPECT_EQ(Push({Updated("T", {AtStop("station", By(60))})}), "");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10, C 08:21, D 08:31, E 08:41");
}

TEST_F(Matching, TheVisitsOfALoopAreToldApartByOrderOrTime) {
  Serve(SmallFeed({{"L", "A 08:00, B 08:10, A 08:20, C 08:30"}}));
  EXPECT_EQ(Push({Updated("L", {AtStop("B", By(0)), AtStop("A", By(60))})}), "");
  EXPECT_EQ(Calls("L"), "A 08:00, B 08:10, A 08:21, C 08:31");
  EXPECT_EQ(Push({Updated("L", {AtStop("A", By(60)), AtStop("B", By(0))})}), "");
  EXPECT_EQ(Calls("L"), "A 08:01, B 08:10, A 08:20, C 08:30");
  EXPECT_EQ(Push({Updated("L", {AtStop("A", Due("08:22"))})}), "");
  EXPECT_EQ(Calls("L"), "A 08:00, B 08:10, A 08:22, C 08:32");
  EXPECT_EQ(Push({Updated("L", {AtStop("A", By(60)), AtStop("A", By(120))})}), "");
  EXPECT_EQ(Calls("L"), "A 08:01, B 08:11, A 08:22, C 08:32");
}

TEST_F(Matching, AStopAloneNamesItsNextVisit) {
  Serve(SmallFeed({{"L", "A 08:00, B 08:10, A 08:20"}}));
  EXPECT_EQ(Push({Updated("L", {AtStop("A", By(60))})}), "");
  EXPECT_EQ(Calls("L"), "A 08:01, B 08:11, A 08:21");
  now_ = At("08:12");
  EXPECT_EQ(Push({Updated("L", {AtStop("A", By(60))})}), "");
  EXPECT_EQ(Calls("L"), "A 08:00, B 08:10, A 08:21");
}

TEST_F(Matching, ARingWhoseCallsAreRenumberedGoesByOrder) {
  Serve(SmallFeed({{"L", "A 08:00, B 08:10, A 08:20"}}));
  for (const uint32_t first : {0, 3, 10}) {
    const auto visit = [&](uint32_t offset, const char* stop, int32_t delay) {
      return StopTimeUpdate{.stop_sequence = first + offset, .stop_id = stop, .arrival = By(delay)};
    };
    EXPECT_EQ(Push({Updated("L", {visit(0, "A", 60), visit(1, "B", 120), visit(2, "A", 180)})}),
              "L sequence_disagrees");
    EXPECT_EQ(Calls("L"), "A 08:01, B 08:12, A 08:23");
  }
}

TEST_F(Matching, ACallThatFitsNowhereCostsOnlyItself) {
  for (const StopTimeUpdate& stray :
       {AtCall(9, By(600)), AtStop("Z", By(600)), AtStop("B", By(600))}) {
    EXPECT_EQ(Push({Updated("T", {AtCall(2, By(60)), stray})}), "T call_ignored");
    EXPECT_EQ(Calls("T"), "A 08:00, B 08:11, C 08:21, D 08:31, E 08:41");
  }
}

TEST_F(Matching, ASourceGivesTheBareIdsOfItsOwnFeed) {
  Serve(MergeFeeds({{"north", TwoTrips()}, {"south", TwoTrips()}}).value());
  const FeedMessage message = Snapshot({Updated("T", {AtStop("E", By(60))}), NewRun("N")}, now_);
  EXPECT_EQ(dispatcher_->PushRealtime({"s", "south", now_}, message).value().outcome.counts.matched,
            2);
  EXPECT_EQ(Find("south:T")->calls.back().arrival, At("08:41"));
  EXPECT_EQ(Find("north:T")->calls.back().arrival, At("08:40"));
  EXPECT_EQ(Calls("south:N"), "south:A 08:20, south:E 08:50");

  const absl::Status unnamed = dispatcher_->PushRealtime({"s", "", now_}, message).status();
  EXPECT_THAT(unnamed.ToString(), testing::ContainsRegex("NOT_FOUND.*\"north\", \"south\""));
}

}  // namespace
}  // namespace hubline
