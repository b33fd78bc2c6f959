#include "tests/oracle/brute_force.h"

#include <gtest/gtest.h>

#include "tests/oracle/travel_times.h"
#include "tests/oracle/worked_network.h"

namespace hubline::oracle {
namespace {

using enum QuestionKind;
using Outcomes = std::vector<Outcome>;

class BruteForceTest : public testing::Test, public WorkedNetwork {
 protected:
  Outcomes Solve(const Question& question, bool rides_break_ties = true) const {
    return BruteForce(Model(feed, options), question, rides_break_ties);
  }

  ChangeOptions options = kPlainWalks;
};

TEST_F(BruteForceTest, AChangeNeedsItsTimeToTheSecond) {
  AddTrip("feeder", {{"A", At(8, 0)}, {"B", At(8, 10)}});
  AddTrip("missed", {{"B", At(8, 11, 59)}, {"C", At(8, 20)}});
  AddTrip("caught", {{"B", At(8, 12)}, {"C", At(8, 30)}});
  EXPECT_EQ(Solve(Ask(kEarliest, "A", "C", At(8, 0))), (Outcomes{{At(8, 0), At(8, 30), 2}}));
  EXPECT_EQ(Solve(Ask(kEarliest, "A", "C", At(8, 0, 1))), Outcomes{});
}

TEST_F(BruteForceTest, RidesBreakTiesUnlessToldNotTo) {
  AddTrip("direct", {{"A", At(8, 0)}, {"C", At(9, 0)}, {"D", At(9, 30)}});
  AddTrip("later", {{"A", At(8, 10)}, {"B", At(8, 20)}});
  AddTrip("onward", {{"B", At(8, 30)}, {"C", At(9, 0)}});
  const Question earliest = Ask(kEarliest, "A", "C", At(7, 0));
  EXPECT_EQ(Solve(earliest), (Outcomes{{At(8, 0), At(9, 0), 1}}));
  EXPECT_EQ(Solve(earliest, false), (Outcomes{{At(8, 10), At(9, 0), 2}}));

  AddTrip("express", {{"C", At(9, 5)}, {"D", At(9, 10)}}).calls[0].pickup =
      BoardingRule::kAskDriver;
  feed.trips[TripIndex(1)].calls[0].pickup = BoardingRule::kNone;
  const Question arrive_by = Ask(kArriveBy, "A", "D", At(9, 30));
  EXPECT_EQ(Solve(arrive_by), (Outcomes{{At(8, 0), At(9, 30), 1}}));
  EXPECT_EQ(Solve(arrive_by, false), (Outcomes{{At(8, 0), At(9, 10), 2}}));
}

TEST_F(BruteForceTest, ParetoKeepsFewerRidesWithinTheSlack) {
  AddTrip("first", {{"A", At(8, 0)}, {"B", At(8, 10)}});
  AddTrip("second", {{"A", At(8, 5)}, {"B", At(8, 15)}, {"C", At(10, 30)}});
  AddTrip("onward", {{"B", At(8, 20)}, {"C", At(8, 30)}});
  Question question = Ask(kPareto, "A", "C", At(8, 0));
  EXPECT_EQ(Solve(question), (Outcomes{{At(8, 5), At(8, 30), 2}, {At(8, 5), At(10, 30), 1}}));
  --question.limits.pareto_slack;
  EXPECT_EQ(Solve(question), (Outcomes{{At(8, 5), At(8, 30), 2}}));
  question.limits.max_transfers = 0;
  question.limits.max_duration = 145 * kMinute;
  EXPECT_EQ(Solve(question), (Outcomes{{At(8, 5), At(10, 30), 1}}));
  question.limits.max_duration = 145 * kMinute - 1;
  EXPECT_EQ(Solve(question), Outcomes{});
}

TEST_F(BruteForceTest, AJourneyPastTheWindowDominatesIfWithinTheHorizon) {
  AddTrip("early", {{"A", At(8, 0)}, {"B", At(8, 10)}});
  AddTrip("slow", {{"A", At(8, 50)}, {"B", At(9, 30)}});
  AddTrip("fast", {{"A", At(9, 0)}, {"B", At(9, 20)}});
  Question question = Ask(kProfile, "A", "B", At(8, 0));
  EXPECT_EQ(Solve(question), (Outcomes{{At(8, 0), At(8, 10), 1}}));
  question.limits.search_horizon = kHour;
  EXPECT_EQ(Solve(question), (Outcomes{{At(8, 0), At(8, 10), 1}, {At(8, 50), At(9, 30), 1}}));
}

TEST_F(BruteForceTest, WalksCountAtBothEndsAndDoNotChain) {
  AddTrip("t", {{"A", At(8, 0)}, {"P", At(8, 30)}});
  EXPECT_EQ(Solve(Ask(kEarliest, "G", "Q", At(7, 0))),
            (Outcomes{{At(8, 0) - 93, At(8, 30) + 278, 1}}));
  EXPECT_EQ(Solve(Ask(kEarliest, "A", "X", At(7, 0))), (Outcomes{{At(8, 0), At(8, 30), 1}}));
  EXPECT_EQ(Solve(Ask(kEarliest, "H", "P", At(7, 0))), Outcomes{});
}

TEST_F(BruteForceTest, AWalkAloneIsAJourneyButNotInAProfile) {
  AddTrip("slower", {{"A", At(8, 0)}, {"G", At(8, 5)}, {"A", At(8, 10)}});
  Question question = Ask(kArriveBy, "A", "G", At(8, 0));
  EXPECT_EQ(Solve(question), (Outcomes{{At(8, 0) - 93, At(8, 0), 0}}));
  question.limits.max_duration = 92;
  EXPECT_EQ(Solve(question), Outcomes{});
  EXPECT_EQ(Solve(Ask(kProfile, "A", "G", At(8, 0))),
            (Outcomes{{At(8, 0), At(8, 5), 1}, {At(8, 5) - 93, At(8, 10) + 93, 1}}));
  EXPECT_EQ(Solve(Ask(kProfile, "A", "A", At(8, 0))), Outcomes{});
  EXPECT_EQ(Solve(Ask(kPareto, "S", "P", At(8, 0))), (Outcomes{{At(8, 0), At(8, 0), 0}}));
}

TEST_F(BruteForceTest, ARunCanBeBoardedAgainAtAnEarlierCallInTheSameSecond) {
  options.min_transfer = 0;
  AddTrip("t", {{"B", At(8, 0)}, {"C", At(8, 0)}, {"D", At(8, 0)}, {"B", At(8, 0)}});
  EXPECT_EQ(Solve(Ask(kEarliest, "D", "C", At(8, 0))), (Outcomes{{At(8, 0), At(8, 0), 2}}));
}

TEST_F(BruteForceTest, ArriveByMayPassTheDestinationToEndWithinTheHorizon) {
  AddTrip("loop", {{"A", At(8, 0)}, {"B", At(8, 10)}, {"C", At(8, 20)}, {"B", At(8, 30)}});
  EXPECT_EQ(Solve(Ask(kArriveBy, "A", "B", At(32, 10))), (Outcomes{{At(8, 0), At(8, 30), 1}}));
  EXPECT_EQ(Solve(Ask(kArriveBy, "A", "B", At(32, 30))), Outcomes{});
}

TEST_F(BruteForceTest, RidesAreACriterionOfTheirOwnWhereAsked) {
  AddTrip("direct", {{"A", At(8, 0)}, {"C", At(9, 0)}});
  AddTrip("feeder", {{"A", At(8, 10)}, {"B", At(8, 20)}});
  AddTrip("onward", {{"B", At(8, 30)}, {"C", At(8, 50)}});
  const Outcome direct{At(8, 0), At(9, 0), 1};
  const Outcome changing{At(8, 10), At(8, 50), 2};
  EXPECT_EQ(Solve(Ask(kProfile, "A", "C", At(8, 0))), Outcomes{changing});
  EXPECT_EQ(Solve(Ask(kFullProfile, "A", "C", At(8, 0))), (Outcomes{direct, changing}));
  Question question = Ask(kParetoArriveBy, "A", "C", At(9, 0));
  question.limits.pareto_slack = 10 * kMinute;
  EXPECT_EQ(Solve(question), (Outcomes{changing, direct}));
  --question.limits.pareto_slack;
  EXPECT_EQ(Solve(question), Outcomes{changing});
}

TEST_F(BruteForceTest, AViaStopCanMakeAJourneyRideTheSameHopTwice) {
  AddTrip("out", {{"A", At(8, 0)}, {"B", At(8, 10)}, {"C", At(8, 20)}});
  AddTrip("back", {{"C", At(8, 30)}, {"A", At(8, 40)}});
  AddTrip("again", {{"A", At(9, 0)}, {"B", At(9, 10)}});
  Question question = Ask(kEarliest, "A", "B", At(8, 0));
  question.restrictions.via = {Find("C")};
  EXPECT_EQ(Solve(question), (Outcomes{{At(8, 0), At(9, 10), 3}}));
  question.restrictions.via = {Find("D")};
  EXPECT_EQ(Solve(question), Outcomes{});
}

TEST_F(BruteForceTest, APercentileCountsTheDeparturesThatNeverArrive) {
  AddTrip("t", {{"A", At(8, 2)}, {"B", At(8, 12)}});
  const MatrixQuestion matrix{
      .origins = {Find("A")},
      .destinations = {Find("B")},
      .time = At(8, 0),
      .window = DepartureWindow{.length = 4 * kMinute, .percentiles = {25, 26, 75, 76}}};
  const TravelTimes wanted = {600, 660, 720, std::nullopt};
  EXPECT_EQ(BruteForceMatrix(Model(feed, options), matrix).at(0), wanted);
}

TEST_F(BruteForceTest, ADelayNamesOneRunOfAFrequencyTripPastMidnight) {
  AddTrip("t", {{"A", At(1, 0)}, {"B", At(1, 10)}}).frequencies = {
      {.start = 25 * kHour, .end = 26 * kHour, .headway = 20 * kMinute}};
  Model model(feed, options);
  model.Report({"t", kMonday, 25 * kHour, "A", 25 * kMinute});
  Question question = Ask(kProfile, "A", "B", At(25, 0));
  question.until = At(27, 0);
  EXPECT_EQ(BruteForce(model, question), (Outcomes{{At(25, 20), At(25, 30), 1},
                                                   {At(25, 25), At(25, 35), 1},
                                                   {At(25, 40), At(25, 50), 1}}));
}

}  // namespace
}  // namespace hubline::oracle
