// Journeys that outlast an automatic limit or the labels, worked out by hand.
#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/planner/paging.h"
#include "core/watch/alternative.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

class LongJourneys : public testing::TestWithParam<RepairMode> {
 protected:
  // With a daytime shuttle, so that the limit that is chosen is 3 hours.
  void Serve(const TripLines& trips, std::optional<Seconds> max_duration = std::nullopt) {
    TripLines with_shuttle = trips;
    with_shuttle.emplace_back("shuttle", "P 19:00, Q 19:05");
    const Feed feed = SmallFeed(with_shuttle);
    planner_ = StartPlanner(
        BuildSchedule(feed), At("00:00"),
        {.repair = GetParam(), .max_duration = max_duration, .label_horizon = 3 * kDay});
    model_.emplace(feed, oracle::kPlainWalks);
    ASSERT_EQ(planner_->default_limits().max_duration, 3 * kHour);
    CatchUp(*planner_);
  }

  Question Parse(const std::string& text) const {
    Question question = ParseQuestion(planner_->schedule(), text);
    question.limits = planner_->default_limits();
    return question;
  }

  static std::string Spell(const Answer& answer) {
    return absl::StrCat(Describe(*answer.timetable, answer.journeys), " within ",
                        FormatSeconds(answer.max_duration));
  }

  std::string Ask(const Question& question) {
    const Answer answer = planner_->Plan(question).value();
    EXPECT_EQ(CheckAnswer(*model_, *answer.timetable, question, answer.journeys), absl::OkStatus());
    engine_ = answer.engine;
    return Spell(answer);
  }
  std::string Ask(const std::string& text, std::optional<Seconds> hard_limit = std::nullopt) {
    Question question = Parse(text);
    if (hard_limit) question.limits.max_duration = *hard_limit;
    return Ask(question);
  }

  // D-PTL's labels hold journeys of any duration.
  static Engine EngineOfLongJourneys() {
    return GetParam() == RepairMode::kBatch ? Engine::kScan : Engine::kLabels;
  }

  StopIndex StopNamed(const std::string& id) const {
    return planner_->schedule().FindStop(id).value();
  }

  std::unique_ptr<Planner> planner_;
  std::optional<oracle::Model> model_;
  Engine engine_ = Engine::kScan;  // Of the last answer.
};

TEST_P(LongJourneys, EveryKindOfQuestionFindsTheNightTrain) {
  Serve({{"N", "P 22:00, Z 30:00"}});
  for (const char* question :
       {"earliest P Z 21:00", "pareto P Z 21:00", "arrive_by P Z 31:00",
        "pareto_arrive_by P Z 31:00", "profile P Z 21:00 23:00", "full_profile P Z 21:00 23:00"}) {
    EXPECT_EQ(Ask(question), "22:00-30:00 N within 72h") << question;
  }
  EXPECT_EQ(Ask("earliest P Q 18:00"), "19:00-19:05 shuttle within 3h");
  EXPECT_EQ(engine_, Engine::kLabels);
}

TEST_P(LongJourneys, ALimitThatWasGivenStaysHard) {
  Serve({{"N", "P 22:00, Z 30:00"}});
  EXPECT_EQ(Ask("earliest P Z 21:00", 3 * kHour), " within 3h");
  EXPECT_EQ(Ask("earliest P Z 21:00", 8 * kHour - 1), " within 7h59m59s");
  EXPECT_EQ(Ask("earliest P Z 21:00", 8 * kHour), "22:00-30:00 N within 8h");
  Serve({{"N", "P 22:00, Z 30:00"}}, 3 * kHour);
  EXPECT_EQ(Ask("earliest P Z 21:00"), " within 3h");
}

TEST_P(LongJourneys, TheLimitIsLiftedToThreeDaysAndNoFurther) {
  Serve({{"N", "A 22:00, B 94:00, C 94:00:01"}});
  EXPECT_EQ(Ask("earliest A B 21:00"), "22:00-94:00 N within 72h");
  EXPECT_EQ(Ask("earliest A C 21:00"), " within 72h");
}

TEST_P(LongJourneys, ALongWaitThatArrivesFirstWins) {
  Serve({{"T", "A 00:58, B 03:45"}, {"U", "B 06:15, C 08:50"}, {"V", "A 09:00, C 10:47"}});
  EXPECT_EQ(Ask("earliest A C 00:30"), "00:58-08:50 T,U within 72h");
  EXPECT_EQ(engine_, EngineOfLongJourneys());
  EXPECT_EQ(Ask("pareto A C 00:30"), "00:58-08:50 T,U; 09:00-10:47 V within 72h");
  EXPECT_EQ(Ask("profile A C 00:00 10:00"), "00:58-08:50 T,U; 09:00-10:47 V within 72h");
  EXPECT_EQ(Ask("arrive_by A C 33:00"), "24:58-32:50 T,U within 72h");

  // Nothing leaves A in between, so labels can tell even from eight hours ahead.
  EXPECT_EQ(Ask("earliest A C 01:00"), "09:00-10:47 V within 3h");
  EXPECT_EQ(engine_, Engine::kLabels);
}

TEST_P(LongJourneys, FewerRidesAloneLiftNothing) {
  Serve({{"slow", "A 00:30, C 05:00"}, {"T", "A 04:00, B 04:20"}, {"U", "B 04:30, C 05:00"}});
  for (const char* question : {"earliest A C 00:00", "pareto A C 00:00"}) {
    EXPECT_EQ(Ask(question), "04:00-05:00 T,U within 3h");
    EXPECT_EQ(engine_, Engine::kLabels);
    EXPECT_EQ(Ask(question, 5 * kHour), "00:30-05:00 slow within 5h");
    EXPECT_EQ(engine_, EngineOfLongJourneys());
  }
  EXPECT_EQ(Ask("full_profile A C 00:00 06:00"), "04:00-05:00 T,U within 3h");
  // Where nothing else is left, it does.
  EXPECT_EQ(Ask("full_profile A C 00:00 01:00"), "00:30-05:00 slow within 72h");
}

TEST_P(LongJourneys, LabelsAnswerALongerHardLimitWhereNoLongerJourneyFits) {
  Serve({{"T", "A 01:00, B 01:30"}, {"slow", "A 02:00, B 05:29"}, {"U", "A 05:00, B 05:30"}});
  EXPECT_EQ(Ask("earliest A B 00:30", kDay), "01:00-01:30 T within 24h");
  EXPECT_EQ(engine_, Engine::kLabels);
  EXPECT_EQ(Ask("profile A B 00:30 02:00", kDay), "01:00-01:30 T within 24h");
  EXPECT_EQ(engine_, Engine::kLabels);
  EXPECT_EQ(Ask("profile A B 00:30 02:00:01", kDay), "01:00-01:30 T; 02:00-05:29 slow within 24h");
  EXPECT_EQ(engine_, EngineOfLongJourneys());
}

TEST_P(LongJourneys, EachPageIsLiftedByItself) {
  Serve({{"T", "A 20:30, B 21:00"}, {"N", "A 22:00, B 30:00"}});
  const auto plan = [&](const Question& question) { return planner_->Plan(question); };
  const Question question = Parse("profile A B 19:00 21:00");
  const Page first = PlanPage(question, 0, std::nullopt, plan).value();
  EXPECT_EQ(Spell(first.answer), "20:30-21:00 T within 3h");
  EXPECT_EQ(Spell(PlanPage(question, 0, first.later, plan).value().answer),
            "22:00-30:00 N within 72h");
  EXPECT_EQ(Spell(PlanPage(question, 0, first.earlier, plan).value().answer), " within 72h");
}

TEST_P(LongJourneys, ADelayDoesNotHideAJourneyByMakingItLonger) {
  Serve({{"T", "A 01:00, B 02:00, C 03:50"}});
  const DelayReport report = Late("T", 2, kHour);
  planner_->ReportDelays({&report, 1});
  model_->Report(report);
  EXPECT_EQ(Ask("earliest A C 00:30"), "01:00-04:50 T within 72h");
  CatchUp(*planner_);
  const Question question = Parse("earliest A C 00:30");
  EXPECT_EQ(Spell(planner_->Plan(question, {.max_staleness = absl::Hours(1)}).value()),
            "01:00-04:50 T within 72h");
  EXPECT_EQ(Spell(planner_->Plan(question, {.schedule_only = true}).value()),
            "01:00-03:50 T within 3h");
}

TEST_P(LongJourneys, AWalkAloneMayOutlastTheLimit) {
  Serve({{"T", "A 01:00, B 01:30"}});
  Question question = Parse("earliest A B 02:00");
  question.origin = StopList{{StopNamed("A"), 2 * kHour}};
  question.destination = StopList{{StopNamed("A"), 2 * kHour}, {StopNamed("B"), 0}};
  EXPECT_EQ(Ask(question), "02:00-06:00 walk within 72h");
}

TEST_P(LongJourneys, AWatchOffersTheNightTrainInstead) {
  Serve({{"T", "A 21:00, P 21:30"}, {"N", "P 22:00, Z 30:00"}});
  const std::shared_ptr<const Timetable> timetable = planner_->timetable();
  const auto instead = [&](const Whereabouts& where, const Limits& limits) {
    const std::optional<Journey> journey = FindAlternative(
        *timetable, where, {.destination = StopNamed("Z"), .time = At("21:10"), .limits = limits});
    return journey ? Describe(*timetable, {*journey}) : "none";
  };
  const Limits& limits = planner_->default_limits();
  const OnBoard on_board{planner_->Plan(Parse("earliest A P 20:00"))->journeys.at(0).rides[0].run};
  EXPECT_EQ(instead(on_board, limits), "21:00-30:00 T,N");
  EXPECT_EQ(instead(AtChange{StopNamed("P"), At("21:30")}, limits), "22:00-30:00 N");
  EXPECT_EQ(instead(AtPlace{StopNamed("P"), At("21:30")}, limits), "22:00-30:00 N");
  EXPECT_EQ(instead(on_board, {.max_duration = 3 * kHour}), "none");
}

INSTANTIATE_TEST_SUITE_P(Each, LongJourneys,
                         testing::Values(RepairMode::kBatch, RepairMode::kPerDelay));

}  // namespace
}  // namespace hubline
