#include "core/planner/planner.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <semaphore>

#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// The test sets the clock, and can hold the label worker still after each step.
class PlannerTest : public testing::Test {
 protected:
  ~PlannerTest() override { Release(); }

  void Start(const Feed& feed = SmallFeed({{"T", "A 08:00, B 08:30"}, {"U", "A 20:00, B 20:30"}})) {
    planner_ = Planner::Start(BuildSchedule(feed),
                              {.repair = repair_,
                               .max_staleness = max_staleness_,
                               .clock = [this] { return absl::FromUnixSeconds(now_); },
                               .on_progress =
                                   [this](const LabelProgress& progress) {
                                     if (!stepping_) return;
                                     last_step_ = progress;
                                     stepped_.release();
                                     resume_.acquire();
                                   }})
                   .value();
  }

  // Lets the worker finish one more step, and holds it there.
  LabelProgress Step() {
    if (std::exchange(held_, true)) resume_.release();
    stepped_.acquire();
    return last_step_;
  }
  void StepUntilWhole() {
    while (Step().share_current < 1) {
    }
  }
  void Release() {
    stepping_ = false;
    resume_.release();
  }

  uint64_t Delay(const std::string& trip, Seconds seconds) {
    const DelayReport report = Late(trip, 1, seconds);
    return planner_->ReportDelays({&report, 1}).sequence;
  }

  Answer Plan(const std::string& text, std::optional<absl::Duration> staleness = std::nullopt) {
    return planner_->Plan(ParseQuestion(planner_->schedule(), text), {staleness}).value();
  }

  std::string Ask(const std::string& text, std::optional<absl::Duration> staleness = std::nullopt) {
    const Answer answer = Plan(text, staleness);
    return absl::StrCat(Describe(*answer.timetable, answer.journeys), " by ",
                        answer.engine == Engine::kLabels ? "labels" : "scan", " at ",
                        answer.timetable->sequence());
  }

  Seconds max_staleness_ = 0;
  RepairMode repair_ = RepairMode::kBatch;
  std::atomic<Time> now_ = At("07:00");
  std::atomic<bool> stepping_ = true;
  bool held_ = false;
  std::counting_semaphore<> stepped_{0};
  std::counting_semaphore<> resume_{0};
  LabelProgress last_step_;
  std::unique_ptr<Planner> planner_;
};

class EachRepairMode : public PlannerTest, public testing::WithParamInterface<RepairMode> {
 protected:
  EachRepairMode() { repair_ = GetParam(); }
};

INSTANTIATE_TEST_SUITE_P(Batch, EachRepairMode, testing::Values(RepairMode::kBatch));
INSTANTIATE_TEST_SUITE_P(PerDelay, EachRepairMode, testing::Values(RepairMode::kPerDelay));

TEST_P(EachRepairMode, BuildsTheNearestHoursFirstAndScansTheRest) {
  Start();
  const LabelProgress first = Step();
  EXPECT_EQ(first.work, LabelProgress::Work::kBuild);
  EXPECT_TRUE(first.interval.Contains(now_));
  EXPECT_LT(first.share_current, 0.25);
  EXPECT_EQ(Ask("earliest A B 07:00"), "08:00-08:30 T by labels at 0");
  EXPECT_EQ(Ask("earliest A B 19:00"), "20:00-20:30 U by scan at 0");
  EXPECT_FALSE(planner_->AwaitLabels(0, absl::ZeroDuration()));

  StepUntilWhole();
  EXPECT_EQ(Ask("earliest A B 19:00"), "20:00-20:30 U by labels at 0");
  EXPECT_TRUE(planner_->AwaitLabels(0, absl::ZeroDuration()));
  EXPECT_THAT(planner_->Status().stale, IsEmpty());
}

TEST_P(EachRepairMode, TheScanCoversOnlyWhatADelayCouldTouch) {
  Start();
  StepUntilWhole();
  EXPECT_EQ(Delay("T", 300), 1);
  EXPECT_EQ(Ask("earliest A B 07:00"), "08:05-08:35 T by scan at 1");
  EXPECT_EQ(Ask("earliest A B 19:00"), "20:00-20:30 U by labels at 1");
  EXPECT_FALSE(planner_->AwaitLabels(1, absl::ZeroDuration()));
  now_ += 7;
  const PlannerStatus lagging = planner_->Status();
  EXPECT_THAT(lagging.stale, ElementsAre(Interval{At("08:00"), At("08:35")}));
  EXPECT_EQ(lagging.label_lag, absl::Seconds(7));
  EXPECT_EQ(lagging.labelled_sequence, 0);

  EXPECT_EQ(Step().work, LabelProgress::Work::kRepair);
  EXPECT_EQ(Ask("earliest A B 07:00"), "08:05-08:35 T by labels at 1");
  EXPECT_EQ(planner_->Status().label_lag, absl::ZeroDuration());
}

TEST_P(EachRepairMode, AQuestionMayAllowAStatedStaleness) {
  Start();
  StepUntilWhole();
  Delay("T", 300);
  now_ += 10;
  EXPECT_EQ(Ask("earliest A B 07:30", absl::Seconds(10)), "08:00-08:30 T by labels at 0");
  EXPECT_EQ(Ask("earliest A B 07:30", absl::Seconds(9)), "08:05-08:35 T by scan at 1");
  EXPECT_EQ(Ask("earliest A B 19:00", absl::Seconds(10)), "20:00-20:30 U by labels at 1");
}

TEST_F(PlannerTest, ThePlannersStalenessIsForWhoeverNamesNoneAndTakesTheNewestLabels) {
  max_staleness_ = kMinute;
  Start();
  StepUntilWhole();
  Delay("U", 60);
  Delay("T", 300);
  EXPECT_EQ(Ask("earliest A B 07:30"), "08:00-08:30 T by labels at 0");
  EXPECT_EQ(Ask("earliest A B 07:30", absl::ZeroDuration()), "08:05-08:35 T by scan at 2");

  Step();  // Version 2 has labels for the morning alone.
  Delay("T", 600);
  EXPECT_EQ(Ask("earliest A B 07:30"), "08:05-08:35 T by labels at 2");
  EXPECT_EQ(Ask("earliest A B 19:00"), "20:00-20:30 U by labels at 0");
  const Question morning = ParseQuestion(planner_->schedule(), "earliest A B 07:30");
  EXPECT_EQ(planner_->Plan(morning, {.min_sequence = 3}).value().timetable->sequence(), 3);
}

TEST_F(PlannerTest, StalenessCountsFromAnUpdatesFirstReceipt) {
  Start();
  StepUntilWhole();
  planner_->Apply({.delays = {MatchDelay(planner_->schedule(), Late("T", 1, 300), {}).value()},
                   .received_at = now_ - 10 * kMinute});
  EXPECT_EQ(Ask("earliest A B 07:30", absl::Minutes(9)), "08:05-08:35 T by scan at 1");
  EXPECT_EQ(Ask("earliest A B 07:30", absl::Minutes(10)), "08:00-08:30 T by labels at 0");
}

TEST_F(PlannerTest, AChangeDuringARepairStaysStale) {
  Start();
  StepUntilWhole();
  Delay("T", 300);
  Delay("U", 300);
  EXPECT_TRUE(Step().interval.Contains(At("08:00")));  // The evening is still to come in this pass.
  Delay("U", 600);
  EXPECT_TRUE(Step().interval.Contains(At("20:00")));
  EXPECT_EQ(Ask("earliest A B 19:00"), "20:10-20:40 U by scan at 3");
  EXPECT_EQ(Ask("earliest A B 19:00", absl::Minutes(1)), "20:05-20:35 U by labels at 2");
  Step();
  EXPECT_EQ(Ask("earliest A B 19:00"), "20:10-20:40 U by labels at 3");
}

TEST_F(PlannerTest, ALongStaleIntervalIsRepairedNearestHoursFirst) {
  Start(SmallFeed({{"T", "A 08:00, B 20:00"}}));
  StepUntilWhole();
  Delay("T", 60);
  EXPECT_EQ(Step().interval, (Interval{At("08:00"), At("12:00")}));
}

TEST_F(PlannerTest, ALongDelayLeavesTheHoursInBetweenFresh) {
  Start();
  StepUntilWhole();
  Delay("T", 6 * kHour);
  EXPECT_THAT(planner_->Status().stale,
              ElementsAre(Interval{At("08:00"), At("08:30")}, Interval{At("14:00"), At("14:30")}));
}

TEST_F(PlannerTest, FarDatesAreLimitedButNeverCrowdOutNearOnes) {
  Release();
  Start();
  std::vector<DelayReport> reports(33, Late("T", 1, 60));
  for (int i = 0; i < 33; ++i) reports[i].service_date += 100 + i;
  reports.push_back(reports.front());
  reports.push_back(Late("T", 1, 60));
  const std::vector<absl::Status> verdicts = planner_->ReportDelays(reports).verdicts;
  EXPECT_THAT(verdicts[32].ToString(), HasSubstr("OUT_OF_RANGE: service_date 20260714"));
  EXPECT_EQ(std::ranges::count(verdicts, absl::OkStatus()), 34);
}

TEST_F(PlannerTest, PerDelayRebuildsOnlyForABacklogThatWouldCostMore) {
  TripLines trips;
  for (int minute = 10; minute < 60; ++minute) {
    trips.emplace_back(absl::StrCat("T", minute), absl::StrCat("A 08:", minute, ", B 09:", minute));
  }
  repair_ = RepairMode::kPerDelay;
  Start(SmallFeed(trips));
  StepUntilWhole();
  Delay("T10", 90);
  Delay("T30", 90);
  EXPECT_EQ(Step().work, LabelProgress::Work::kRepair);
  for (const auto& [trip, calls] : trips) Delay(trip, trip.back() % 2 == 0 ? kHour : 600);
  EXPECT_EQ(Step().work, LabelProgress::Work::kBuild);
  EXPECT_EQ(Ask("earliest A B 07:00"), "08:21-09:21 T11 by labels at 52");
}

TEST_F(PlannerTest, PerDelayLeavesChainsOfInstantChangesToTheScan) {
  Feed feed =
      SmallFeed({{"U", "B 08:00, C 08:00"}, {"T", "A 08:00, B 08:00"}, {"V", "A 09:00, C 09:30"}});
  const StopIndex b = FindOrAddStop(feed, "B");
  feed.change_rules.push_back({b, b, ChangeType::kTimed});
  repair_ = RepairMode::kPerDelay;
  Start(feed);
  StepUntilWhole();
  EXPECT_EQ(Ask("earliest A C 07:00"), "08:00-08:00 T,U by scan at 0");
  EXPECT_EQ(Ask("earliest A C 08:00:01"), "09:00-09:30 V by labels at 0");
}

TEST_F(PlannerTest, RefusedAndRepeatedDelaysMakeNoVersion) {
  Release();
  Start();
  const std::vector<DelayReport> reports = {Late("nope", 1, 60), Late("T", 1, 60),
                                            Late("U", 9, 60)};
  const DelayReceipt receipt = planner_->ReportDelays(reports);
  EXPECT_EQ(receipt.sequence, 1);
  EXPECT_THAT(receipt.verdicts, ElementsAre(testing::Ne(absl::OkStatus()), absl::OkStatus(),
                                            testing::Ne(absl::OkStatus())));
  EXPECT_EQ(planner_->ReportDelays(reports).sequence, 1);
  EXPECT_EQ(Delay("U", 13 * kHour), 1);
  Delay("U", 0);
  EXPECT_EQ(planner_->Status().timetable->CountDelayedRuns(), 1);
}

TEST_P(EachRepairMode, TheHorizonRollsWithTheClockInBoundedMemory) {
  Release();
  Start();
  CatchUp(*planner_);
  const int64_t first_entries = planner_->Status().label_entries;
  // Steps of hours, of more than the horizon, and backwards.
  for (const int hours : {5, 11, 23, 24, 24 * 90, 24}) {
    now_ = At("07:00") + Time{hours} * kHour;
    CatchUp(*planner_);
    Question question = ParseQuestion(planner_->schedule(), "earliest A B 07:00");
    question.time = now_ + 20 * kHour;
    const Answer answer = planner_->Plan(question).value();
    EXPECT_EQ(answer.engine, Engine::kLabels) << hours;
    ASSERT_EQ(answer.journeys.size(), 1);
    const Time wait = (At("08:00") - question.time) % (12 * kHour) + 12 * kHour;
    EXPECT_EQ(answer.journeys[0].departure, question.time + wait % (12 * kHour));
    EXPECT_LE(planner_->Status().label_entries, 2 * first_entries);
  }
}

TEST_F(PlannerTest, LimitsBeyondTheLabelsGoToTheScan) {
  Release();
  Start(SmallFeed({{"slow", "A 08:00, B 09:00"}, {"fast", "A 08:10, B 08:20"}}));
  CatchUp(*planner_);
  Question question = ParseQuestion(planner_->schedule(), "earliest A B 07:00");
  question.limits = {.max_transfers = 8};
  EXPECT_EQ(planner_->Plan(question).value().engine, Engine::kScan);
  // The labels hold only the fast run, which leaves just outside this horizon.
  question.limits = {.search_horizon = 70 * kMinute};
  EXPECT_EQ(Describe(*planner_->timetable(), planner_->Plan(question).value().journeys),
            "08:00-09:00 slow");
}

TEST_F(PlannerTest, AnEmptyAnswerNamesItsReason) {
  Release();
  Start(SmallFeed({{"T", "A 08:00, B 08:30"}, {"U", "C 08:00, D 08:30"}}));
  EXPECT_EQ(Plan("earliest A D 07:00").no_journey_reason, NoJourneyReason::kNoneWithinLimits);
  EXPECT_EQ(Plan("earliest B D 07:00").no_journey_reason, NoJourneyReason::kOriginNotServed);
  EXPECT_EQ(Plan("earliest A C 07:00").no_journey_reason, NoJourneyReason::kDestinationNotServed);
  EXPECT_EQ(Plan("profile A A 07:00 09:00").no_journey_reason, NoJourneyReason::kSamePlace);
  Question question = ParseQuestion(planner_->schedule(), "earliest A B 07:00");
  question.time += 400 * kDay;
  EXPECT_EQ(planner_->Plan(question).value().no_journey_reason, NoJourneyReason::kDateNotCovered);
  question.time = ServiceDayStart(planner_->schedule().first_date(), absl::UTCTimeZone()) - kHour;
  question.limits.max_duration = kMinute;
  EXPECT_EQ(planner_->Plan(question).value().no_journey_reason, NoJourneyReason::kNoneWithinLimits);
}

TEST_F(PlannerTest, OnlyAnEndThatNothingLeadsToIsCutOff) {
  Release();
  Start(SmallFeed(
      {{"T", "A 08:00, B 08:30"}, {"U", "B 09:00, C 09:30"}, {"ferry", "D 08:00, E 08:30"}}));
  CatchUp(*planner_);
  const auto cut_off = [&](const std::string& text) {
    const Question question = ParseQuestion(planner_->schedule(), text);
    return FarEndIsCutOff(*planner_->timetable(),
                          PrepareSearch(planner_->schedule(), question, true));
  };
  EXPECT_TRUE(cut_off("earliest A E 12:00"));
  EXPECT_TRUE(cut_off("arrive_by D C 12:00"));
  EXPECT_FALSE(cut_off("earliest A C 12:00"));
  EXPECT_FALSE(cut_off("arrive_by A C 12:00"));

  // In both, the labels end before the search horizon does.
  EXPECT_EQ(Plan("earliest A E 20:00").no_journey_reason, NoJourneyReason::kNoneWithinLimits);
  const Answer next_day = Plan("earliest A C 33:00");
  EXPECT_EQ(next_day.journeys.at(0).arrival, At("09:30") + 2 * kDay);
}

// What earlier queries leave in a thread's tables is cleared only once in thousands.
TEST_F(PlannerTest, LabelsAnswerAlikeHoweverManyQuestionsCameBefore) {
  Release();
  Start(SmallFeed({{"T", "A 08:00, B 08:30"}, {"U", "C 08:00, D 08:30"}}));
  CatchUp(*planner_);
  for (int i = 0; i < 10'000 && !HasFailure(); ++i) {
    EXPECT_EQ(Ask("earliest A B 07:00"), "08:00-08:30 T by labels at 0");
    EXPECT_EQ(Ask("earliest C B 07:00"), " by labels at 0");
    EXPECT_EQ(Ask("earliest C D 07:00"), "08:00-08:30 U by labels at 0");
  }
}

TEST_F(PlannerTest, RefusesWhatIsOutOfRange) {
  Release();
  Start();
  const Question valid = ParseQuestion(planner_->schedule(), "profile A B 07:00 09:00");
  const auto refusal = [&](const auto& spoil) {
    Question question = valid;
    spoil(question);
    return planner_->Plan(question).status().ToString();
  };
  EXPECT_THAT(refusal([](Question& q) { q.time = 0; }), HasSubstr("time 0"));
  EXPECT_THAT(refusal([](Question& q) { q.until = q.time - 1; }), HasSubstr("until"));
  EXPECT_THAT(refusal([](Question& q) { q.origin = StopIndex(9); }), HasSubstr("origin"));
  EXPECT_THAT(refusal([](Question& q) { q.limits.max_transfers = 32; }),
              HasSubstr("max_transfers 32"));
  EXPECT_THAT(refusal([](Question& q) { q.limits.max_duration = 0; }),
              HasSubstr("max_duration 0s"));
  EXPECT_THAT(Planner::Start(BuildSchedule(SmallFeed({{"T", "A 08:00, B 08:30"}})),
                             {.label_horizon = 8 * kDay})
                  .status()
                  .ToString(),
              HasSubstr("label_horizon 192h"));
}

TEST(MaxDuration, IsThreeHoursOrWhatTheFastestDaytimeJourneysNeed) {
  const auto chosen = [](const TripLines& trips) {
    return StartPlanner(BuildSchedule(SmallFeed(trips)), At("07:00"))
        ->default_limits()
        .max_duration;
  };
  EXPECT_EQ(chosen({{"T", "A 12:00, B 12:30"}}), 3 * kHour);
  EXPECT_EQ(chosen({{"T", "A 12:00, B 16:01"}}), 5 * kHour);
  // Taking the morning run and waiting at B is never the fastest way.
  EXPECT_EQ(
      chosen({{"T", "A 10:00, B 10:30"}, {"U", "A 18:00, B 18:30"}, {"V", "B 19:00, C 19:30"}}),
      3 * kHour);
}

}  // namespace
}  // namespace hubline
