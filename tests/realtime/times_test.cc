// What stop time updates do to a run's times and calls.
#include <limits>

#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

using Times = LiveTest;

// One letter for each event: p if it is predicted, and s if it is scheduled.
std::string PredictedEvents(const LiveRun& run) {
  std::string marks;
  for (const LiveCall& call : run.calls) {
    if (!marks.empty()) marks += ' ';
    marks += call.arrival_predicted ? 'p' : 's';
    marks += call.departure_predicted ? 'p' : 's';
  }
  return marks;
}

TEST_F(Times, ADelayCarriesToTheNextTimedUpdateOrNoData) {
  EXPECT_EQ(Push({Updated("T", {AtCall(2, By(120)), AtCall(3, By(30)),
                                Marked(5, CallRelationship::kNoData)})}),
            "");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:12, C 08:20:30, D 08:30:30, E 08:40:30");
  EXPECT_EQ(PredictedEvents(*Find("T")), "ss pp pp pp pp");
  EXPECT_EQ(Ask("earliest B D 07:30"), "08:12-08:30:30 T");
}

TEST_F(Times, TimeBeatsDelay) {
  Push({Updated("T", {AtCall(2, {.delay = 60, .time = At("08:15")})})});
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:15, C 08:25, D 08:35, E 08:45");
}

TEST_F(Times, ZeroIsOnTimeAndAbsentIsUnknown) {
  Push({Updated("T", {AtCall(1, By(60)), AtCall(2, {}), AtCall(4, By(0))})});
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:11, C 08:21, D 08:30, E 08:40");
  EXPECT_EQ(PredictedEvents(*Find("T")), "pp pp pp pp pp");
}

TEST_F(Times, TheTripsDelayHoldsUpToTheFirstCallWithItsOwn) {
  TripUpdate update = Updated("T", {AtCall(4, By(60))});
  update.delay = 300;
  Push({update});
  EXPECT_EQ(Calls("T"), "A 08:05, B 08:15, C 08:25, D 08:31, E 08:41");
}

TEST_F(Times, AnEarlyRunIsMissed) {
  EXPECT_EQ(Push({Updated("T", {AtCall(2, By(-120), By(-120))})}), "");
  EXPECT_EQ(Ask("earliest B E 08:09"), "09:10-09:40 U");
  EXPECT_EQ(Ask("earliest A E 07:30"), "08:00-08:38 T");
}

TEST_F(Times, ALoneArrivalOrDepartureDelaysTheOther) {
  Serve(SmallFeed({{"T", "A 08:00, B 08:10/08:15, C 08:30/08:35, D 08:50"}}));
  Push({Updated("T", {AtCall(2, By(60)), AtCall(3, {}, By(180))})});
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:11/08:16, C 08:31/08:38, D 08:53");
  Push({Updated("T", {AtCall(2, By(240), By(0))})});
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:14/08:15, C 08:30/08:35, D 08:50");
}

TEST_F(Times, InferredTimesAreTrimmedToFitStatedOnes) {
  EXPECT_EQ(Push({Updated("T", {AtCall(1, By(1500)), AtCall(4, Due("08:38"))})}), "");
  EXPECT_EQ(Calls("T"), "A 08:25, B 08:35, C 08:38, D 08:38, E 08:48");
  EXPECT_EQ(Push({Updated("T", {AtCall(3, Due("08:05"))})}), "");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:05, C 08:05, D 08:15, E 08:25");
  EXPECT_EQ(PredictedEvents(*Find("T")), "ss pp pp pp pp");
}

TEST_F(Times, AfterNoDataARunKeepsItsRunningTimesAndCatchesUpWhereItStands) {
  StopTimeUpdate no_data = Marked(2, CallRelationship::kNoData);
  no_data.arrival = By(3000);
  Serve(SmallFeed({{"T", "A 08:00, B 08:10, C 08:20/08:40, D 08:50"}}));
  EXPECT_EQ(Push({Updated("T", {AtCall(1, By(900), By(900)), no_data})}), "");
  EXPECT_EQ(Calls("T"), "A 08:15, B 08:25, C 08:35/08:40, D 08:50");
  Push({Updated("T", {AtCall(1, By(1800), By(1800)), no_data})});
  EXPECT_EQ(Calls("T"), "A 08:30, B 08:40, C 08:50, D 09:00");
}

TEST_F(Times, ALateRunArrivesLateAtALayoverWhoseDepartureAloneIsStated) {
  Serve(SmallFeed({{"T", "A 08:00, B 08:10/08:25, C 08:35"}, {"U", "B 08:15, D 08:30"}}));
  Push({Updated("T", {AtCall(1, {}, By(600)), AtCall(2, {}, By(0))})});
  EXPECT_EQ(Calls("T"), "A 08:10, B 08:20/08:25, C 08:35");
  EXPECT_EQ(Ask("profile A D 07:30 09:00"), "");
  Push({Updated("T", {AtCall(1, {}, By(1200)), AtCall(2, {}, By(120))})});
  EXPECT_EQ(Calls("T"), "A 08:20, B 08:27, C 08:37");
}

TEST_F(Times, AnEarlyArrivalDoesNotMakeARunLeaveItsFirstStopOrALayoverEarly) {
  Serve(SmallFeed({{"T", "A 08:00, B 08:10/08:20, C 08:30, D 08:40"}}));
  Push({Updated("T", {AtCall(1, By(-300))})});
  EXPECT_EQ(Calls("T"), "A 07:55/08:00, B 08:10/08:20, C 08:30, D 08:40");
  Push({Updated("T", {AtCall(2, By(-120))})});
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:08/08:20, C 08:30, D 08:40");
  Push({Updated("T", {AtCall(3, By(-120))})});
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10/08:20, C 08:28, D 08:38");
}

TEST_F(Times, AnImplausibleTimeCostsOnlyItself) {
  for (const StopTimeEvent& wrong : {By(-kHour), By(13 * kHour), Due("07:30"), Due("56:30")}) {
    EXPECT_EQ(Push({Updated("T", {AtCall(2, By(60)), Marked(3, CallRelationship::kSkipped),
                                  AtCall(4, wrong)})}),
              "T time_ignored");
    EXPECT_EQ(Calls("T"), "A 08:00, B 08:11, C 08:21 skipped, D 08:31, E 08:41");
  }
}

TEST_F(Times, ATimeAtOddsWithTheOthersGoesAlone) {
  EXPECT_EQ(Push({Updated("T", {AtCall(1, By(600)), AtCall(2, By(600)), AtCall(4, Due("07:45"))})}),
            "T time_ignored");
  EXPECT_EQ(Calls("T"), "A 08:10, B 08:20, C 08:30, D 08:40, E 08:50");
  Push({Updated("T", {AtCall(1, By(0)), AtCall(2, By(3300)), AtCall(3, By(0)), AtCall(4, By(0))})});
  EXPECT_EQ(Calls("T"), kOnTime);
  Push({Updated("T", {AtCall(1, By(1800)), AtCall(4, By(0))})});
  EXPECT_EQ(Calls("T"), "A 08:30, B 08:40, C 08:50, D 09:00, E 09:10");
}

TEST_F(Times, AStatedTimeThatRunsBackwardsIsRaised) {
  EXPECT_EQ(Push({Updated("T", {AtCall(2, Due("08:25")), AtCall(3, Due("08:22")),
                                AtCall(4, Due("08:33"), Due("08:31")), AtCall(5, Due("08:44"))})}),
            "T times_run_backwards");
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:25, C 08:25, D 08:33, E 08:44");
  EXPECT_EQ(outcome_.problems.at(0).detail,
            "stop_sequence 3: its arrival was put 3m later, to the time stated before it");
}

TEST_F(Times, ASkippedStopIsNotServedAndTheDelayPassesOverIt) {
  StopTimeUpdate skipped = Marked(3, CallRelationship::kSkipped);
  skipped.arrival = By(600);
  Push({Updated("T", {AtCall(1, {}, By(60)), skipped})});
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:11, C 08:21 skipped, D 08:31, E 08:41");
  EXPECT_EQ(Ask("earliest A C 07:30"), "09:00-09:20 U");
  EXPECT_EQ(Ask("earliest C E 07:30"), "09:20-09:40 U");
  EXPECT_EQ(Ask("earliest A E 07:30"), "08:01-08:41 T");
}

TEST_F(Times, AnAssignedPlatformBringsItsOwnChangeTimes) {
  Feed feed = SmallFeed(
      {{"T", "A 08:00, P1 08:10"}, {"U", "P1 08:13, C 08:30"}, {"V", "P1 08:43, C 09:00"}});
  AddStation(feed, "station", {"P1", "P2"});
  feed.change_rules.push_back(
      {FindOrAddStop(feed, "P2"), FindOrAddStop(feed, "P1"), ChangeType::kMinimumTime, 300});
  Serve(feed);
  EXPECT_EQ(Ask("earliest A C 07:30"), "08:00-08:30 T,U");

  StopTimeUpdate moved = Marked(2, CallRelationship::kNoData);
  moved.assigned_stop_id = "P2";
  EXPECT_EQ(Push({Updated("T", {moved})}), "");
  EXPECT_EQ(Ask("earliest A C 07:30"), "08:00-09:00 T,V");

  moved.assigned_stop_id = "station";
  EXPECT_EQ(Push({Updated("T", {moved})}), "T property_ignored");
  EXPECT_EQ(Ask("earliest A C 07:30"), "08:00-08:30 T,U");
}

TEST_F(Times, BoardingRulesCanChange) {
  EXPECT_EQ(Push({Updated("T", {{.stop_sequence = 2, .pickup_type = 1},
                                {.stop_sequence = 3, .drop_off_type = 1},
                                {.stop_sequence = 4, .pickup_type = 4}})}),
            "T property_ignored");
  EXPECT_EQ(Ask("earliest B E 07:30"), "09:10-09:40 U");
  EXPECT_EQ(Ask("earliest A C 07:30"), "09:00-09:20 U");
  EXPECT_EQ(Ask("earliest D E 07:30"), "08:30-08:40 T");
}

TEST_F(Times, ADelayOutOfBoundsIsRefused) {
  Serve(TwoTrips(), {.max_early = 60, .max_late = 600});
  EXPECT_EQ(Push({Delayed("T", -60), Delayed("U", 600)}), "");
  EXPECT_EQ(Push({Delayed("T", -61), Delayed("U", 601)}), "T implausible_time; U implausible_time");
  EXPECT_EQ(outcome_.problems.at(1).detail,
            "the whole trip: a delay of 601s is not from 1m early to 10m late");
  EXPECT_EQ(Calls("T"), kOnTime);
}

TEST_F(Times, AnAbsurdTimeIsRefused) {
  for (const int64_t time : {At("08:10") * 1000, int64_t{-1}, std::numeric_limits<int64_t>::min(),
                             std::numeric_limits<int64_t>::max()}) {
    TripUpdate added = NewRun("N");
    added.calls.back().arrival.time = time;
    EXPECT_EQ(Push({Updated("T", {AtCall(2, {.time = time})}), added}),
              "T implausible_time; N implausible_time");
  }
}

TEST_F(Times, AnUpdateThatStatesNothingKeepsTheSchedule) {
  EXPECT_EQ(Push({Updated("T", {})}), "T nothing_stated");
  EXPECT_EQ(Calls("T"), kOnTime);
  EXPECT_EQ(PredictedEvents(*Find("T")), "ss ss ss ss ss");
}

TEST_F(Times, ALateRunBreaksItsSeatLink) {
  Feed feed = SmallFeed({{"T", "A 08:00, B 08:10"}, {"U", "B 08:11, C 08:30"}});
  feed.seat_links.push_back({TripIndex(0), TripIndex(1)});
  Serve(feed);
  Push({Delayed("T", 60)});
  EXPECT_EQ(Ask("profile A C 07:30 09:00"), "08:01-08:30 T+U");
  Push({Delayed("T", 61)});
  EXPECT_EQ(Ask("profile A C 07:30 09:00"), "");
}

}  // namespace
}  // namespace hubline
