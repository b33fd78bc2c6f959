// Runs that are cancelled, added, copied or replaced.
#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

using Relationship = LiveTest;

TripUpdate CopyOfT(const std::string& id, const std::string& start_time) {
  TripUpdate update = Declared("T", TripRelationship::kDuplicated);
  update.properties = {.trip_id = id, .start_date = "20260304", .start_time = start_time};
  return update;
}

TEST_F(Relationship, CancelledAndDeletedRunsCannotBeRidden) {
  EXPECT_EQ(Push({Declared("T", TripRelationship::kCanceled, {AtCall(1, By(60))})}), "");
  EXPECT_EQ(Calls("T"), "cancelled");
  EXPECT_EQ(Ask("earliest A E 07:30"), "09:00-09:40 U");
  EXPECT_EQ(Push({Declared("U", TripRelationship::kDeleted)}), "");
  EXPECT_EQ(Calls("U"), "deleted");
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:00-08:40 T");
}

TEST_F(Relationship, NewAndAddedMakeARunOfTheCallsListed) {
  for (const auto relationship : {TripRelationship::kNew, TripRelationship::kAdded}) {
    TripUpdate update = NewRun("N");
    update.trip.relationship = relationship;
    update.properties.headsign = "Stadium";
    EXPECT_EQ(Push({update}), "");
    EXPECT_EQ(Ask("profile A E 07:30 09:00"), "08:00-08:40 T; 08:20-08:50 N");
    EXPECT_EQ(Find("N")->headsign, "Stadium");
    Push({});
    EXPECT_EQ(Calls("N"), "none");
  }
}

TEST_F(Relationship, ANewRunsNoDataCallGoesByItsScheduledTime) {
  StopTimeUpdate no_data = AtStop("C", {.scheduled_time = At("08:35")});
  no_data.relationship = CallRelationship::kNoData;
  const StopTimeUpdate late = AtStop("A", {.delay = 120, .scheduled_time = At("08:20")});
  EXPECT_EQ(Push({Declared("N", TripRelationship::kNew, {late, no_data})}), "");
  EXPECT_EQ(Calls("N"), "A 08:22, C 08:37");
  Push({Declared("N", TripRelationship::kNew, {AtStop("A", Due("08:20")), no_data})});
  EXPECT_EQ(Calls("N"), "A 08:20, C 08:35");
  EXPECT_FALSE(Find("N")->calls.back().arrival_predicted);
}

TEST_F(Relationship, ANewRunsCallsGoBySequenceAndNeverBackInTime) {
  TripUpdate update = NewRun("N");
  update.calls = {{.stop_sequence = 30, .stop_id = "C", .arrival = Due("08:25")},
                  {.stop_sequence = 10, .stop_id = "E", .arrival = Due("08:20")},
                  {.stop_sequence = 20, .stop_id = "D", .arrival = Due("08:30")}};
  EXPECT_EQ(Push({update}), "N times_run_backwards");
  EXPECT_EQ(Calls("N"), "E 08:20, D 08:30, C 08:30");
}

TEST_F(Relationship, ANewRunNeedsAnIdARouteAndTwoCalls) {
  TripUpdate update = NewRun("N");
  update.calls.push_back(AtStop("nowhere", Due("08:55")));
  update.calls.push_back(AtStop("B", By(60)));
  EXPECT_EQ(Push({update}), "N call_ignored");
  EXPECT_EQ(Calls("N"), "A 08:20, E 08:50");
  update.calls.erase(update.calls.begin());
  EXPECT_EQ(Push({update}), "N no_usable_calls");
  update.trip.route_id = "other";
  EXPECT_EQ(Push({update, NewRun("")}), "N unknown_route;  malformed");
}

TEST_F(Relationship, AnUndatedNewRunExistsOnceAcrossMidnight) {
  now_ = At("23:50");
  TripUpdate update =
      Declared("N", TripRelationship::kNew,
               {AtStop("A", Due("23:55")), AtStop("B", Due("24:05")), AtStop("C", Due("24:15"))});
  update.trip.start_date.clear();
  Send(Differential({update}, now_));
  EXPECT_EQ(Calls("N"), "A 23:55, B 24:05, C 24:15");
  update.calls.erase(update.calls.begin());
  Send(Differential({update}, now_));
  EXPECT_EQ(Calls("N", kTestDate + 1), "B 24:05, C 24:15");
  EXPECT_EQ(timetable()->CountAddedRuns(), 1);
}

TEST_F(Relationship, CancellingAnAddedRunRemovesIt) {
  Send(Differential({NewRun("N")}, now_));
  EXPECT_EQ(Send(Differential({Declared("N", TripRelationship::kCanceled)}, now_)), "");
  EXPECT_EQ(Calls("N"), "none");
}

TEST_F(Relationship, ARunAddedUnderAScheduledIdIsToldApartByItsStartTime) {
  TripUpdate extra = NewRun("T");
  extra.trip.start_time = "08:20:00";
  Send(Differential({extra}, now_));
  EXPECT_EQ(Ask("profile A E 07:30 09:00"), "08:00-08:40 T; 08:20-08:50 T");
  extra.trip.relationship = TripRelationship::kCanceled;
  EXPECT_EQ(Send(Differential({extra}, now_)), "");
  EXPECT_EQ(Ask("profile A E 07:30 09:00"), "08:00-08:40 T");
}

TEST_F(Relationship, ACopyRunsBesideItsOriginal) {
  TripUpdate copy = CopyOfT("T2", "08:30:00");
  copy.calls = {AtCall(4, By(60))};
  EXPECT_EQ(Push({copy}), "");
  EXPECT_EQ(Calls("T2"), "A 08:30, B 08:40, C 08:50, D 09:01, E 09:11");
  EXPECT_EQ(Ask("profile A E 07:30 09:00"), "08:00-08:40 T; 08:30-09:11 T2");
}

TEST_F(Relationship, ACopyInheritsItsOriginalsProvisionsAndTheVehiclesOwnWin) {
  Feed feed = TwoTrips();
  feed.trips[TripNamed(feed, "T")].wheelchair = Provision::kYes;
  feed.trips[TripNamed(feed, "T")].bikes = Provision::kNo;
  Serve(feed);
  TripUpdate original = Delayed("T", 0);
  original.wheelchair = WheelchairAccess::kNo;
  TripUpdate copy = CopyOfT("T2", "08:30:00");
  copy.calls = {AtCall(5, {.delay = 60, .scheduled_time = At("09:15")})};
  EXPECT_EQ(Push({original, copy}), "");
  EXPECT_EQ(Find("T")->wheelchair, Provision::kNo);
  EXPECT_EQ(Find("T2")->wheelchair, Provision::kYes);
  EXPECT_EQ(Find("T2")->bikes, Provision::kNo);
  EXPECT_EQ(Find("T2")->calls.back().scheduled_arrival, At("09:15"));
  EXPECT_EQ(Find("T2")->calls.back().arrival, At("09:16"));
}

TEST_F(Relationship, AddedBesideItsSuccessorIsOneRun) {
  const auto as_added = [](TripUpdate update) {
    update.trip.relationship = TripRelationship::kAdded;
    return update;
  };
  const TripUpdate copy = CopyOfT("T2", "08:30:00");
  for (const auto& pair :
       std::vector<std::vector<TripUpdate>>{{as_added(NewRun("N")), NewRun("N")},
                                            {NewRun("N"), as_added(NewRun("N"))},
                                            {as_added(Starting("08:30:00", NewRun("T2"))), copy},
                                            {as_added(Starting("08:30:00", NewRun("T"))), copy}}) {
    EXPECT_EQ(Push(pair), "");
    EXPECT_EQ(timetable()->CountAddedRuns(), 1);
  }
}

FeedMessage DetourOfT(Time timestamp, int32_t delay) {
  FeedMessage message = Snapshot({}, timestamp);
  const Modification around{{.stop_sequence = 2}, StopSelector{.stop_id = "C"}, delay};
  message.entities.push_back(
      {.id = "works", .trip_modifications = TripModifications{{"T"}, {}, {"20260304"}, {around}}});
  return message;
}

TEST_F(Relationship, ADetourSkipsTheStopsThatItRemoves) {
  EXPECT_EQ(Send(DetourOfT(now_, 120)), "");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10 skipped, C 08:20 skipped, D 08:32, E 08:42");
  EXPECT_EQ(Ask("earliest A C 07:30"), "09:00-09:20 U");
  Push({Delayed("T", 60)});
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:11 skipped, C 08:21 skipped, D 08:31, E 08:41");
  Push({});
  EXPECT_EQ(Calls("T"), kOnTime);
}

TEST_F(Relationship, ADetourAndACopyFollowTheirRunAndItsStops) {
  FeedMessage message = DetourOfT(now_, 0);
  message.entities.push_back({.id = "copy", .trip_update = CopyOfT("T2", "08:30:00")});
  Send(message);
  const Feed next =
      SmallFeed({{"U", "A 08:00, X 08:05, B 08:10, C 08:20, E 08:40"}, {"T", "A 09:00, B 09:10"}});
  ASSERT_TRUE(dispatcher_->ReplaceSchedule(BuildSchedule(next)).ok());
  EXPECT_EQ(Calls("U"), "A 08:00, X 08:05, B 08:10 skipped, C 08:20 skipped, E 08:40");
  EXPECT_EQ(Calls("T"), "A 09:00, B 09:10");
  EXPECT_EQ(Calls("T2"), "A 08:30, X 08:35, B 08:40, C 08:50, E 09:10");
}

TEST_F(Relationship, ACopyNeedsItsPropertiesAndAnOriginal) {
  TripUpdate orphan = CopyOfT("X2", "08:30:00");
  orphan.trip.trip_id = "X";
  EXPECT_EQ(Push({CopyOfT("", "08:30:00"), CopyOfT("T2", "half past"), orphan}),
            "T malformed; T malformed; X unknown_trip");
}

TEST_F(Relationship, AReplacementTakesThePlaceOfAllCalls) {
  EXPECT_EQ(Push({Declared("T", TripRelationship::kReplacement,
                           {AtStop("A", Due("08:05")), AtStop("D", Due("08:15")),
                            AtStop("B", Due("08:25"))})}),
            "");
  EXPECT_EQ(Ask("earliest D B 07:30"), "08:15-08:25 T");
  EXPECT_EQ(Ask("earliest A C 07:30"), "09:00-09:20 U");
}

TEST_F(Relationship, AReplacementStaysNearItsRun) {
  EXPECT_EQ(Push({Declared("T", TripRelationship::kReplacement,
                           {AtStop("A", Due("32:00")), AtStop("B", Due("32:10"))})}),
            "T implausible_time");
}

TEST_F(Relationship, AnUnknownOneIsNeverReadAsScheduled) {
  for (const int value : {4, 9, -1}) {
    StopTimeUpdate call = AtCall(1, By(60));
    EXPECT_EQ(Push({Declared("T", static_cast<TripRelationship>(value), {call})}),
              "T unknown_relationship");
    call.relationship = static_cast<CallRelationship>(value);
    EXPECT_EQ(Push({Updated("T", {call})}), "T unknown_relationship");
    EXPECT_EQ(Calls("T"), kOnTime);
  }
}

}  // namespace
}  // namespace hubline
