// Places, restrictions and the further kinds of question, worked out by hand; and their limits.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

using testing::HasSubstr;

class OptionsTest : public testing::Test {
 protected:
  void Serve(const Feed& feed) {
    planner_ = StartPlanner(BuildSchedule(feed), At("00:00"),
                            {.max_duration = 3 * kHour, .label_horizon = 2 * kDay});
    model_.emplace(feed, oracle::kPlainWalks);
    CatchUp(*planner_);
  }

  StopIndex StopNamed(const std::string& id) const {
    return planner_->schedule().FindStop(id).value();
  }

  Coordinates NorthOf(const std::string& id, double meters) const {
    const Coordinates point = planner_->schedule().feed().stops[StopNamed(id)].coordinates.value();
    return {point.latitude + meters / 111'194.9266, point.longitude};
  }

  Question Parse(const std::string& text) const {
    return ParseQuestion(planner_->schedule(), text);
  }

  std::string Ask(const Question& question) const {
    const Answer answer = planner_->Plan(question).value();
    EXPECT_EQ(CheckAnswer(*model_, *answer.timetable, question, answer.journeys), absl::OkStatus());
    return absl::StrCat(Describe(*answer.timetable, answer.journeys),
                        answer.engine == Engine::kLabels ? " by labels" : " by scan");
  }

  std::string Ask(const std::string& text, const Restrictions& restrictions = {}) const {
    Question question = Parse(text);
    question.restrictions = restrictions;
    return Ask(question);
  }

  std::optional<oracle::Model> model_;
  std::unique_ptr<Planner> planner_;
};

TEST_F(OptionsTest, APointWalksStraightToTheStopsWithinItsRadius) {
  Serve(SmallFeed({{"T", "A 08:00, B 08:30"}}));
  Question question = Parse("earliest A B 07:00");
  question.origin = NorthOf("A", 359.5);
  question.destination = NorthOf("B", -71.5);
  EXPECT_EQ(Ask(question), "07:55-08:31 T by labels");
  question.walking.meters_per_second = 0.6;
  EXPECT_EQ(Ask(question), "07:50-08:32 T by labels");
  question.walking.radius_meters = 359;
  EXPECT_EQ(planner_->Plan(question).value().no_journey_reason, NoJourneyReason::kOriginNotServed);
}

TEST_F(OptionsTest, TwoPointsAreAWalkApartUpToTwiceTheRadius) {
  Serve(SmallFeed({{"T", "A 08:00, B 08:30"}}));
  Question question = Parse("earliest A B 07:00");
  question.origin = NorthOf("A", 3000);
  question.destination = NorthOf("A", 3719.5);
  question.walking.radius_meters = 360;
  EXPECT_EQ(Ask(question), "07:00-07:10 walk by labels");
  question.walking.radius_meters = 359;
  EXPECT_EQ(Ask(question), " by labels");
}

TEST_F(OptionsTest, AListHasItsOwnTimesAndNoFootpaths) {
  Feed feed = SmallFeed(
      {{"T", "A 08:00, C 08:30"}, {"U", "B 08:20, C 08:40"}, {"near", "N 08:10, C 08:15"}});
  MoveNear(feed, "N", "A", 50);
  Serve(feed);
  Question question = Parse("earliest A C 07:50");
  question.origin = StopList{{StopNamed("A"), 10 * kMinute}, {StopNamed("B"), 25 * kMinute}};
  EXPECT_EQ(Ask(question), "07:50-08:30 T by labels");
  question.time += 1;
  EXPECT_EQ(Ask(question), "07:55-08:40 U by labels");
  question.time = At("07:50");
  question.destination = StopList{{StopNamed("C"), 0}, {StopNamed("B"), 5 * kMinute}};
  EXPECT_EQ(Ask(question), "07:50-08:20 walk by labels");
}

TEST_F(OptionsTest, RidesAreACriterionInParetoArriveByAndInTheFullProfile) {
  Serve(SmallFeed({{"direct", "A 08:00, C 09:00"},
                   {"feeder", "A 08:10, B 08:20"},
                   {"onward", "B 08:30, C 08:50"}}));
  EXPECT_EQ(Ask("pareto_arrive_by A C 09:00"),
            "08:10-08:50 feeder,onward; 08:00-09:00 direct by labels");
  EXPECT_EQ(Ask("full_profile A C 08:00 09:00"),
            "08:00-09:00 direct; 08:10-08:50 feeder,onward by labels");
  // The plain profile of this window is empty, as a journey after it is quicker.
  EXPECT_EQ(Ask("full_profile A C 08:00 08:05"), "08:00-09:00 direct by labels");
}

TEST_F(OptionsTest, LabelsServeARestrictedQuestionOnlyIfTheirAnswerKeepsToIt) {
  Feed feed = SmallFeed({{"fast", "A 08:00, B 08:20"}, {"slow", "A 07:50, B 08:40"}});
  feed.routes[AddRoute(feed, "rail", {"fast"})].type = 109;
  Serve(feed);
  EXPECT_EQ(Ask("earliest A B 07:00", {.modes = {Mode::kRail}}), "08:00-08:20 fast by labels");
  EXPECT_EQ(Ask("earliest A B 07:00", {.modes = {Mode::kBus}}), "07:50-08:40 slow by scan");
  // The run that beats it lies after the window, where an answer of the labels would not show it.
  EXPECT_EQ(Ask("profile A B 07:00 07:55", {.modes = {Mode::kBus}}), "07:50-08:40 slow by scan");
}

TEST_F(OptionsTest, ABannedStopMayBeRiddenThrough) {
  Serve(SmallFeed({{"T", "A 08:00, B 08:10, C 09:00"}, {"U", "B 08:20, C 08:30"}}));
  EXPECT_EQ(Ask("earliest A C 07:00", {.banned_stops = {StopNamed("B")}}), "08:00-09:00 T by scan");
}

TEST_F(OptionsTest, APlatformTakesItsStationsWordOnWheelchairsUnlessItHasItsOwn) {
  Feed feed = SmallFeed({{"T", "A 08:00, P 08:10"}, {"U", "A 08:00, Q 08:20"}});
  AddStation(feed, "S", {"P", "Q"});
  feed.stops[FindOrAddStop(feed, "S")].wheelchair = Provision::kNo;
  feed.stops[FindOrAddStop(feed, "Q")].wheelchair = Provision::kYes;
  Serve(feed);
  EXPECT_EQ(Ask("earliest A S 07:00", {.wheelchair = Need::kNotRuledOut}), "08:00-08:20 U by scan");
  EXPECT_EQ(Ask("earliest A S 07:00", {.wheelchair = Need::kConfirmed}), " by scan");
}

TEST_F(OptionsTest, AChangeMarginCountsToTheSecond) {
  Serve(
      SmallFeed({{"T", "A 08:00, B 08:10"}, {"U", "B 08:15, C 08:30"}, {"V", "B 08:45, C 09:00"}}));
  EXPECT_EQ(Ask("earliest A C 07:00", {.change_margin = 180}), "08:00-08:30 T,U by labels");
  EXPECT_EQ(Ask("earliest A C 07:00", {.change_margin = 181}), "08:00-09:00 T,V by scan");
}

TEST_F(OptionsTest, ViaStopsArePassedInOrderOnBoardOrInAChange) {
  Serve(SmallFeed({{"direct", "A 08:00, D 08:10"},
                   {"bc", "A 08:00, B 08:10, C 08:20, D 08:30"},
                   {"cb", "A 08:05, C 08:15, B 08:25"},
                   {"last", "B 08:30, D 08:50"},
                   {"home", "D 09:00, A 09:10"}}));
  const StopIndex b = StopNamed("B");
  const StopIndex c = StopNamed("C");
  EXPECT_EQ(Ask("earliest A D 07:00", {.via = {b, c}}), "08:00-08:30 bc by scan");
  EXPECT_EQ(Ask("earliest A D 07:00", {.via = {c, b}}), "08:05-08:50 cb,last by scan");
  EXPECT_EQ(Ask("earliest A A 07:00", {.via = {b, c}}), "08:00-09:10 bc,home by scan");
}

TEST_F(OptionsTest, EachListAndRangeHasALimit) {
  Serve(SmallFeed({{"T", "A 08:00, B 08:30"}}));
  const StopIndex a = StopNamed("A");
  const auto verdict = [&](const std::function<void(Question&)>& spoil) {
    Question question = Parse("earliest A B 07:00");
    spoil(question);
    return planner_->Plan(question).status().ToString();
  };
  EXPECT_EQ(verdict([&](Question& q) { q.origin = StopList(1000, ListedStop{a, 3 * kHour}); }),
            "OK");
  EXPECT_THAT(verdict([&](Question& q) { q.origin = StopList(1001, ListedStop{a}); }),
              HasSubstr("stops of origin 1001: must be from 1 to 1000"));
  EXPECT_THAT(verdict([](Question& q) { q.destination = StopList(); }),
              HasSubstr("stops of destination 0"));
  EXPECT_THAT(verdict([&](Question& q) { q.origin = StopList(1, ListedStop{a, -1}); }),
              HasSubstr("of origin -1: must be from 0 to 10800"));
  EXPECT_THAT(verdict([](Question& q) { q.origin = Coordinates{90.0000001, 0}; }),
              HasSubstr("origin latitude 90.0000001"));
  EXPECT_THAT(verdict([](Question& q) { q.origin = Coordinates{0, std::nan("")}; }),
              HasSubstr("origin longitude nan"));
  EXPECT_THAT(verdict([](Question& q) { q.walking.radius_meters = 5001; }),
              HasSubstr("radius_meters 5001"));
  EXPECT_THAT(verdict([](Question& q) { q.walking.meters_per_second = 0; }),
              HasSubstr("meters_per_second 0"));
  EXPECT_THAT(verdict([&](Question& q) { q.restrictions.via.assign(4, a); }),
              HasSubstr("via has 4 items: the most is 3"));
  EXPECT_THAT(verdict([&](Question& q) { q.restrictions.banned_stops.assign(1001, a); }),
              HasSubstr("banned_stops has 1001 items"));
  EXPECT_THAT(verdict([](Question& q) { q.restrictions.modes.resize(1001); }),
              HasSubstr("modes has 1001 items"));
  EXPECT_THAT(verdict([](Question& q) { q.restrictions.banned_trips = {TripIndex(1)}; }),
              HasSubstr("banned_trips"));
  EXPECT_THAT(verdict([](Question& q) { q.restrictions.change_margin = kHour + 1; }),
              HasSubstr("change_margin 1h1s"));
}

// Whenever the interrupt comes, the answer is whole or is refused, and little work follows it.
TEST_F(OptionsTest, AProfileStopsWhenItIsInterrupted) {
  TripLines trips;
  for (int minute = 10; minute < 40; ++minute) {
    trips.emplace_back(absl::StrCat("T", minute), absl::StrCat("A 08:", minute, ", B 09:", minute));
  }
  Serve(SmallFeed(trips));
  for (const char* text : {"profile A B 08:00 09:00", "full_profile A B 08:00 09:00"}) {
    Question question = Parse(text);
    question.restrictions.change_margin = 1;  // So that it is scanned.
    int cancelled = 0;
    for (int patience = 0; patience < 100; ++patience) {
      int asked = 0;
      const absl::StatusOr<Answer> answer =
          planner_->Plan(question, {.interrupt = [&] { return ++asked > patience; }});
      cancelled += absl::IsCancelled(answer.status()) ? 1 : 0;
      EXPECT_TRUE(answer.ok() ? answer->journeys.size() == 30 : asked < patience + 10) << patience;
    }
    EXPECT_GE(cancelled, 30) << text;
    EXPECT_LT(cancelled, 100) << text;
  }
  const Interrupt always = [] { return true; };
  const Question labelled = Parse("full_profile A B 08:00 09:00");
  EXPECT_TRUE(absl::IsCancelled(planner_->Plan(labelled, {.interrupt = always}).status()));
}

}  // namespace
}  // namespace hubline
