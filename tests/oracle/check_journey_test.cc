#include "tests/oracle/check_journey.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/oracle/worked_network.h"

namespace hubline::oracle {
namespace {

using ::testing::HasSubstr;

// Each test breaks a sound journey: a walk from G to A, rides to B and to P, and a walk to Q.
class CheckJourneyTest : public testing::Test, public WorkedNetwork {
 protected:
  CheckJourneyTest() {
    AddTrip("first", {{"A", At(8, 0)}, {"B", At(8, 10)}});
    AddTrip("second", {{"B", At(8, 12)}, {"P", At(8, 30)}});
    question = Ask(QuestionKind::kEarliest, "G", "Q", At(7, 30));
    journey = {.origin = Find("G"),
               .destination = Find("Q"),
               .departure = At(8, 0) - 93,
               .arrival = At(8, 30) + 278,
               .rides = {{{StartIndex(0), kMonday}, 0, 1, At(8, 0), At(8, 10)},
                         {{StartIndex(1), kMonday}, 0, 1, At(8, 12), At(8, 30)}}};
  }

  std::string Verdict() const {
    const Timetable timetable(Schedule::Build(feed, options).value());
    Model model(feed, options);
    model.Apply(update);
    return CheckJourney(model, timetable, question, journey).ToString();
  }

  ChangeOptions options = kPlainWalks;
  Update update;
  Question question;
  Journey journey;
};

TEST_F(CheckJourneyTest, AcceptsASoundJourney) { EXPECT_EQ(Verdict(), "OK"); }

TEST_F(CheckJourneyTest, RejectsARunThatDoesNotExist) {
  journey.rides[1].run.date = kMonday + 1;
  EXPECT_THAT(Verdict(), HasSubstr("no such run on 2026-06-02"));
  journey.rides[0].run.start = StartIndex(2);
  EXPECT_THAT(Verdict(), HasSubstr("no trip start"));
}

TEST_F(CheckJourneyTest, RejectsWrongPositions) {
  for (const auto& [board, alight] : {std::pair(-1, 1), {0, 0}, {1, 0}, {0, 2}}) {
    journey.rides[0].board_position = board;
    journey.rides[0].alight_position = alight;
    EXPECT_THAT(Verdict(), HasSubstr("does not go from position"));
  }
}

TEST_F(CheckJourneyTest, RejectsBrokenBoardingRules) {
  feed.trips[TripIndex(1)].calls[0].pickup = BoardingRule::kNone;
  EXPECT_THAT(Verdict(), HasSubstr("no pickup at B"));
  feed.trips[TripIndex(0)].calls[1].drop_off = BoardingRule::kNone;
  EXPECT_THAT(Verdict(), HasSubstr("no drop-off at B"));
}

TEST_F(CheckJourneyTest, RejectsTimesThatAreNotTheExpectedOnes) {
  ++journey.rides[1].departure;
  EXPECT_THAT(Verdict(), HasSubstr("second leaves at"));
  --journey.rides[0].arrival;
  EXPECT_THAT(Verdict(), HasSubstr("first arrives at"));
}

TEST_F(CheckJourneyTest, RejectsImpossibleChanges) {
  options.min_transfer = 121;
  EXPECT_THAT(Verdict(), HasSubstr("needs 121 s and has 120"));
  AddRule("B", "B", ChangeType::kForbidden);
  EXPECT_THAT(Verdict(), HasSubstr("no change leads from B to B"));
}

TEST_F(CheckJourneyTest, RejectsAChangeThatARuleForItsTripForbids) {
  AddRule("B", "B", ChangeType::kForbidden);
  feed.change_rules.back().from_trips.trip = TripIndex(1);
  EXPECT_EQ(Verdict(), "OK");
  feed.change_rules.back().from_trips.trip = TripIndex(0);
  EXPECT_THAT(Verdict(), HasSubstr("no change leads from B to B"));
}

TEST_F(CheckJourneyTest, RejectsStayingSeatedWithoutALinkThatHolds) {
  journey.rides[1].stays_seated = true;
  EXPECT_THAT(Verdict(), HasSubstr("no seat link holds from trip first to second"));
  feed.seat_links.push_back({TripIndex(0), TripIndex(1)});
  feed.trips[TripIndex(1)].calls[0].pickup = BoardingRule::kNone;
  question.limits.max_transfers = 0;
  EXPECT_EQ(Verdict(), "OK");

  update.reports = {{"second", kMonday, std::nullopt, "B", -121}};
  journey.rides[1].departure -= 121;
  journey.rides[1].arrival -= 121;
  EXPECT_THAT(Verdict(), HasSubstr("no seat link holds"));
  feed.trips[TripIndex(0)].calls.push_back({Find("C"), 3, 9 * kHour, 9 * kHour});
  EXPECT_THAT(Verdict(), HasSubstr("not from a last call to a first"));
  journey.rides[0].stays_seated = true;
  EXPECT_THAT(Verdict(), HasSubstr("begins seated"));
}

TEST_F(CheckJourneyTest, RejectsWhatAnUpdateRulesOut) {
  update.reports = {{"second", kMonday, std::nullopt, "P", 0, ReportAction::kSkip}};
  EXPECT_THAT(Verdict(), HasSubstr("no drop-off at P"));
  const RunName first{TripIndex(0), kMonday, 8 * kHour};
  Prediction moved{.calls = CallsAsScheduled(feed, first)};
  moved.calls[1].stop = Find("C");
  update.predictions = {{first, moved}};
  EXPECT_THAT(Verdict(), HasSubstr("no change leads from C to B"));
  update.predictions = {{first, Prediction{.status = RunStatus::kDeleted}}};
  EXPECT_THAT(Verdict(), HasSubstr("no such run"));
}

TEST_F(CheckJourneyTest, RejectsWrongEndWalks) {
  question.destination = Find("S");
  EXPECT_THAT(Verdict(), HasSubstr("shorter walk"));
  ++journey.arrival;
  EXPECT_THAT(Verdict(), HasSubstr("takes 278 s, not 279"));
  --journey.departure;
  EXPECT_THAT(Verdict(), HasSubstr("takes 93 s, not 94"));
  question.origin = Find("H");
  journey.origin = Find("H");
  EXPECT_THAT(Verdict(), HasSubstr("no footpath leads from H to A"));
}

TEST_F(CheckJourneyTest, RejectsWrongPlaces) {
  question.destination = Find("S");
  journey.destination = Find("S");
  EXPECT_THAT(Verdict(), HasSubstr("destination is no platform of S"));
  journey.origin = Find("A");
  EXPECT_THAT(Verdict(), HasSubstr("origin is no platform of G"));
}

TEST_F(CheckJourneyTest, HoldsAPointAndAListToTheirOwnWalks) {
  question.origin = Coordinates{0.001, 0};
  question.destination = StopList{{Find("S"), 300}, {Find("P"), 278}};
  EXPECT_THAT(Verdict(), HasSubstr("origin is no stop"));
  journey.origin = journey.destination = std::nullopt;
  EXPECT_EQ(Verdict(), "OK");
  question.destination = StopList{{Find("S"), 300}};
  EXPECT_THAT(Verdict(), HasSubstr("last walk takes 300 s, not 278"));
  question.walking.radius_meters = 111;
  EXPECT_THAT(Verdict(), HasSubstr("no such first walk"));
}

TEST_F(CheckJourneyTest, RejectsWhatTheRestrictionsRuleOut) {
  const std::vector<std::pair<Restrictions, std::string>> cases = {
      {{.modes = {Mode::kRail}}, "rule out trip first"},
      {{.banned_agencies = {AgencyIndex(0)}}, "rule out trip first"},
      {{.banned_routes = {RouteIndex(0)}}, "rule out trip first"},
      {{.banned_trips = {TripIndex(1)}}, "rule out trip second"},
      {{.banned_stops = {Find("A")}}, "boarding at A"},
      {{.banned_stops = {Find("S")}}, "alighting at P"},
      {{.wheelchair = Need::kConfirmed}, "rule out trip first"},
      {{.bike = Need::kConfirmed}, "rule out trip first"},
      {{.change_margin = 1}, "needs 121 s and has 120"},
      {{.via = {Find("B"), Find("A")}}, "miss the via stop A"},
      {{.banned_stops = {Find("G")}, .bike = Need::kNotRuledOut, .via = {Find("A"), Find("S")}},
       "OK"}};
  for (const auto& [restrictions, verdict] : cases) {
    question.restrictions = restrictions;
    EXPECT_THAT(Verdict(), HasSubstr(verdict));
  }
}

TEST_F(CheckJourneyTest, RejectsAJourneyOutsideTheLimits) {
  const auto wait = static_cast<Seconds>(journey.departure - question.time);
  const auto duration = static_cast<Seconds>(journey.arrival - journey.departure);
  for (const Limits& limits : {Limits{.max_transfers = 0}, Limits{.max_duration = duration - 1},
                               Limits{.search_horizon = wait}}) {
    question.limits = limits;
    EXPECT_THAT(Verdict(), HasSubstr("outside the limits"));
  }
  question.limits = {.max_transfers = 1, .max_duration = duration, .search_horizon = wait + 1};
  EXPECT_EQ(Verdict(), "OK");
}

TEST_F(CheckJourneyTest, RejectsAJourneyAtTheWrongTime) {
  question = Ask(QuestionKind::kEarliest, "G", "Q", journey.departure + 1);
  EXPECT_THAT(Verdict(), HasSubstr("outside the limits"));
  question = Ask(QuestionKind::kArriveBy, "G", "Q", journey.arrival - 1);
  EXPECT_THAT(Verdict(), HasSubstr("outside the limits"));
  question = Ask(QuestionKind::kProfile, "G", "Q", journey.departure - kHour);
  EXPECT_THAT(Verdict(), HasSubstr("past the profile's window"));
}

TEST_F(CheckJourneyTest, HoldsAWalkAloneToTheTimeAsked) {
  question = Ask(QuestionKind::kEarliest, "G", "A", At(8, 0));
  journey = {Find("G"), Find("A"), At(8, 0), At(8, 0) + 93};
  EXPECT_EQ(Verdict(), "OK");
  question.kind = QuestionKind::kProfile;
  EXPECT_THAT(Verdict(), HasSubstr("a profile lists a walk"));
  question = Ask(QuestionKind::kArriveBy, "G", "A", At(8, 5));
  EXPECT_THAT(Verdict(), HasSubstr("not at the time asked"));
}

}  // namespace
}  // namespace hubline::oracle
