#include "tests/oracle/model.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/oracle/service_dates.h"
#include "tests/oracle/walks.h"
#include "tests/oracle/worked_network.h"

namespace hubline::oracle {
namespace {

using ::testing::ElementsAre;

class ModelTest : public testing::Test, public WorkedNetwork {
 protected:
  std::optional<Seconds> Walk(const std::string& from, const std::string& to) const {
    return WalkTime(feed, Bare(Find(from), Find(to)), Find(from), Find(to));
  }
  std::optional<Seconds> Change(const std::string& from, const std::string& to) const {
    return Interchange(feed, options, Bare(Find(from), Find(to)), Find(from), Find(to))
        .TimeFor({}, {});
  }

  // Of a run that calls at minutes 0, 10, 20 and 30: each arrival and departure, in minutes.
  std::vector<Time> MinutesAfter(const std::vector<std::pair<uint32_t, int>>& delays) {
    feed.trips = {};
    AddTrip("t", {{"A", At(8, 0)}, {"B", At(8, 10)}, {"C", At(8, 20)}, {"D", At(8, 30)}});
    Model model(feed, options);
    for (const auto& [sequence, minutes] : delays) {
      model.Report({"t", kMonday, std::nullopt, sequence, minutes * kMinute});
    }
    const ExpectedRun run = model.FindRun({TripIndex(0), kMonday, 8 * kHour}).value();
    std::vector<Time> minutes;
    for (const LiveCall& call : run.calls) {
      minutes.push_back((call.arrival - At(8, 0)) / kMinute);
      minutes.push_back((call.departure - At(8, 0)) / kMinute);
    }
    return minutes;
  }

  BareWalk Bare(StopIndex from, StopIndex to) const {
    return BareWalks(feed, options, false).Between(from, to);
  }

  ChangeOptions options = kPlainWalks;
};

TEST_F(ModelTest, FootpathsJoinNearStopsAndPlatformsOfAStation) {
  EXPECT_EQ(Walk("A", "G"), 93);
  EXPECT_EQ(Change("A", "G"), 120);
  EXPECT_EQ(Walk("A", "H"), std::nullopt);
  EXPECT_EQ(Change("P", "Q"), 278);

  options.walk_radius_meters = 0;
  feed.stops[Find("G")].coordinates = feed.stops[Find("A")].coordinates;
  feed.stops[Find("Q")].coordinates.reset();
  EXPECT_EQ(Walk("A", "G"), std::nullopt);
  EXPECT_EQ(Walk("P", "Q"), 0);
}

TEST_F(ModelTest, OnlyARuleWithATimeMakesAFootpath) {
  AddRule("A", "H", ChangeType::kUsual);
  AddRule("A", "B", ChangeType::kTimed);
  AddRule("A", "C", ChangeType::kMinimumTime, 30);
  AddRule("A", "G", ChangeType::kForbidden);
  EXPECT_THAT((std::vector{Change("A", "H"), Change("A", "B"), Change("A", "C"), Change("A", "G")}),
              ElementsAre(186, 0, 30, std::nullopt));
  EXPECT_THAT((std::vector{Walk("A", "H"), Walk("A", "B"), Walk("A", "C"), Walk("A", "G")}),
              ElementsAre(std::nullopt, std::nullopt, 30, 93));
  EXPECT_EQ(Change("C", "A"), std::nullopt);
}

TEST_F(ModelTest, PlatformsBeatStationsAndThenTheStricterRuleWins) {
  AddRule("S", "S", ChangeType::kMinimumTime, 500);
  AddRule("P", "Q", ChangeType::kTimed);
  AddRule("Q", "S", ChangeType::kMinimumTime, 40);
  AddRule("Q", "S", ChangeType::kMinimumTime, 50);
  AddRule("S", "Q", ChangeType::kForbidden);
  EXPECT_EQ(Change("P", "P"), 500);
  EXPECT_EQ(Change("P", "Q"), 0);
  EXPECT_EQ(Change("Q", "P"), 50);
  EXPECT_EQ(Change("Q", "Q"), std::nullopt);
  EXPECT_EQ(Walk("P", "Q"), 500);
}

TEST_F(ModelTest, APathwayGivesTheWalkingTimeUnlessARuleStatesOne) {
  feed.station_walks = {{Find("P"), Find("Q"), 30}, {Find("Q"), Find("P"), 400}};
  EXPECT_THAT((std::vector{Walk("P", "Q"), Change("P", "Q"), Walk("Q", "P"), Change("Q", "P")}),
              ElementsAre(30, 120, 400, 400));
  AddRule("Q", "P", ChangeType::kMinimumTime, 50);
  EXPECT_EQ(Walk("Q", "P"), 50);
}

TEST_F(ModelTest, ARuleForARouteOrTripHoldsOnItsOwnSideAlone) {
  const Vehicle named{RouteIndex(0), TripIndex(0)};
  const Vehicle same_route{RouteIndex(0), TripIndex(1)};
  const Vehicle other{RouteIndex(1), TripIndex(2)};
  AddRule("A", "B", ChangeType::kMinimumTime, 10);
  feed.change_rules.back().from_trips.trip = named.trip;
  AddRule("A", "B", ChangeType::kMinimumTime, 20);
  feed.change_rules.back().from_trips.route = named.route;
  const Interchange change(feed, options, Bare(Find("A"), Find("B")), Find("A"), Find("B"));
  EXPECT_EQ(change.TimeFor(named, other), 10);
  EXPECT_EQ(change.TimeFor(same_route, other), 20);
  EXPECT_EQ(change.TimeFor(other, named), std::nullopt);
  EXPECT_EQ(Walk("A", "B"), std::nullopt);
}

TEST_F(ModelTest, ARunContinuesAsTheFirstThatLeavesNoSoonerTodayOrTomorrow) {
  AddTrip("ring", {{"A", At(0, 0)}, {"A", At(0, 30)}}).frequencies = {
      {.start = 8 * kHour, .end = 9 * kHour, .headway = 15 * kMinute},
      {.start = 33 * kHour, .end = 33 * kHour + 1, .headway = kHour}};
  AddTrip("dawn", {{"A", At(8, 30)}, {"B", At(9, 0)}});
  const TripIndex ring(0);
  const TripIndex dawn(1);
  feed.seat_links = {{ring, ring}, {ring, dawn}};
  EXPECT_THAT(
      ContinuesAs(feed, {ring, kMonday, 8 * kHour}),
      ElementsAre(RunName{ring, kMonday, 510 * kMinute}, RunName{dawn, kMonday, 510 * kMinute}));
  EXPECT_THAT(
      ContinuesAs(feed, {ring, kMonday, 510 * kMinute}),
      ElementsAre(RunName{ring, kMonday, 33 * kHour}, RunName{dawn, kMonday + 1, 510 * kMinute}));
  EXPECT_THAT(ContinuesAs(feed, {ring, kMonday, 33 * kHour}),
              ElementsAre(RunName{ring, kMonday + 1, 33 * kHour}));
}

TEST_F(ModelTest, ExceptionsOverrideWeekdays) {
  Service service = feed.services[ServiceIndex(0)];
  service.added = {kMonday + 1, kMonday + 7};
  service.removed = {kMonday + 7};
  EXPECT_TRUE(OperatesOn(service, kMonday));
  EXPECT_TRUE(OperatesOn(service, kMonday + 1));
  EXPECT_FALSE(OperatesOn(service, kMonday + 2));
  EXPECT_FALSE(OperatesOn(service, kMonday + 7));
  EXPECT_FALSE(OperatesOn(service, kMonday + 7 * 52));
}

TEST_F(ModelTest, TheDayBeforeTheClocksGoForwardIsShort) {
  absl::TimeZone berlin;
  ASSERT_TRUE(absl::LoadTimeZone("Europe/Berlin", &berlin));
  EXPECT_EQ(DayStart(Date(2026, 3, 29), berlin) - DayStart(Date(2026, 3, 28), berlin), 23 * kHour);
}

TEST_F(ModelTest, ADelayMovesTheDepartureAndAllAfterIt) {
  EXPECT_THAT(MinutesAfter({{2, 5}}), ElementsAre(0, 0, 10, 15, 25, 25, 35, 35));
  EXPECT_THAT(MinutesAfter({{2, 9}, {2, 5}}), ElementsAre(0, 0, 10, 15, 25, 25, 35, 35));
}

TEST_F(ModelTest, EarlierEventsAreTrimmedToFitAReport) {
  EXPECT_THAT(MinutesAfter({{3, -15}}), ElementsAre(0, 0, 5, 5, 5, 5, 15, 15));
  EXPECT_THAT(MinutesAfter({{1, 15}, {3, 0}}), ElementsAre(0, 15, 20, 20, 20, 20, 30, 30));
}

TEST_F(ModelTest, TheOlderOfTwoContraryReportsIsDropped) {
  EXPECT_THAT(MinutesAfter({{1, 25}, {3, 0}}), ElementsAre(0, 0, 10, 10, 20, 20, 30, 30));
  EXPECT_THAT(MinutesAfter({{3, 0}, {1, 25}}), ElementsAre(0, 25, 35, 35, 45, 45, 55, 55));
}

TEST_F(ModelTest, ACancelledRunIsGoneUntilAWithdrawalRestoresItsSchedule) {
  feed.trips = {};
  AddTrip("t", {{"A", At(8, 0)}, {"B", At(8, 10)}});
  Model model(feed, options);
  const RunName name{TripIndex(0), kMonday, 8 * kHour};
  model.Report({.trip_id = "t", .service_date = kMonday, .action = ReportAction::kCancel});
  model.Report({"t", kMonday, std::nullopt, "A", kMinute});
  EXPECT_FALSE(model.FindRun(name));
  EXPECT_TRUE(model.RunsBetween(At(7, 0), At(9, 0)).empty());

  model.Report({.trip_id = "t", .service_date = kMonday, .action = ReportAction::kWithdraw});
  EXPECT_EQ(model.FindRun(name).value().calls.back().arrival, At(8, 10));
  EXPECT_EQ(model.RunsBetween(At(7, 0), At(9, 0)).size(), 1);
}

}  // namespace
}  // namespace hubline::oracle
