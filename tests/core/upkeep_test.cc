// When an update shows, and which label work is done.
#include <gtest/gtest.h>

#include "core/demo/demo_city.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/planner/demand.h"
#include "core/planner/pieces.h"
#include "core/planner/version_store.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

class HoldTest : public testing::Test {
 protected:
  HoldTest() { store_.Expect(absl::Now(), absl::Seconds(1)); }

  uint64_t Update(bool polled, absl::Duration hold = absl::Hours(1)) {
    const Delay delay = MatchDelay(*schedule_, Late("T", 1, ++seconds_late_), {}).value();
    return store_.Apply({.delays = {delay}, .may_wait = polled}, absl::FromUnixSeconds(At("07:00")),
                        polled ? hold : absl::ZeroDuration());
  }
  uint64_t Shown() { return store_.Read()->current.timetable->sequence(); }

  std::shared_ptr<const Schedule> schedule_ = BuildSchedule(SmallFeed({{"T", "A 08:00, B 08:30"}}));
  VersionStore store_{std::make_shared<Timetable>(schedule_)};
  Seconds seconds_late_ = 0;
};

TEST_F(HoldTest, APollShowsWithItsLabels) {
  EXPECT_EQ(Update(/*polled=*/true), 1);
  Version version = store_.BeginPass().version;
  store_.PublishLabels(version, PassStage::kGuided);
  EXPECT_EQ(Shown(), 0);
  version.fresh.Add({At("07:00"), At("10:00")});
  store_.PublishLabels(version, PassStage::kShown);
  EXPECT_EQ(Shown(), 1);
  EXPECT_TRUE(store_.Read()->current.fresh.Around(At("08:00")));
}

TEST_F(HoldTest, APollDuringAPassWaitsForTheNextWithItsChangesStale) {
  Update(/*polled=*/true);
  Version version = store_.BeginPass().version;
  EXPECT_EQ(Update(/*polled=*/true), 2);
  version.fresh.Add({At("07:00"), At("10:00")});
  store_.PublishLabels(version, PassStage::kWhole);
  EXPECT_EQ(Shown(), 1);
  store_.Show(2);
  EXPECT_EQ(Shown(), 2);
  EXPECT_FALSE(store_.Read()->current.fresh.Around(At("08:30") + 2));
}

TEST_F(HoldTest, APushShowsAtOnceWithAllThatWasHeldEvenIfItChangesNothing) {
  Update(/*polled=*/true);
  const Version version = store_.BeginPass().version;
  EXPECT_EQ(Update(/*polled=*/false), 2);
  Update(/*polled=*/true);
  store_.PublishLabels(version, PassStage::kWhole);
  EXPECT_EQ(Shown(), 2);
  EXPECT_EQ(store_.Apply({}, absl::Now(), absl::ZeroDuration()), 3);
  EXPECT_EQ(Shown(), 3);
}

TEST_F(HoldTest, AMinimumVersionEndsTheHoldOnlyIfItMust) {
  Update(/*polled=*/false);
  Update(/*polled=*/true);
  store_.Show(1);
  EXPECT_EQ(Shown(), 1);
  store_.Show(2);
  EXPECT_EQ(Shown(), 2);
}

TEST_F(HoldTest, NothingIsHeldPastItsTimeOrForAWorkerThatWouldBeLate) {
  store_.Expect(absl::Now(), absl::ZeroDuration());
  Update(/*polled=*/true, absl::Milliseconds(20));
  absl::SleepFor(absl::Milliseconds(21));
  EXPECT_EQ(Shown(), 1);
  store_.Expect(absl::Now() + absl::Hours(2), absl::ZeroDuration());
  Update(/*polled=*/true);
  EXPECT_EQ(Shown(), 2);
}

TEST(DemandTest, TellsWhoAsksAndHowLongLabelsLast) {
  Demand demand;
  EXPECT_FALSE(demand.Read().asked);
  demand.NoteUpdate(absl::ZeroDuration());
  EXPECT_EQ(demand.Read().useful_for, std::nullopt);  // One update is not a feed.
  demand.NoteUpdate(absl::Minutes(2));
  EXPECT_EQ(demand.Read().useful_for, absl::Minutes(2));
  demand.NoteQuestion(absl::Minutes(10));
  EXPECT_EQ(demand.Read().useful_for, absl::Minutes(10));
  EXPECT_TRUE(demand.Read().asked);
  EXPECT_FALSE(demand.Read().awaited);
  demand.BeginWait();
  EXPECT_TRUE(demand.Read().awaited);
}

// A city whose hour from 08:00 takes an hour to label, so that a test's own time counts for
// nothing.
class PieceTest : public testing::Test {
 protected:
  PieceTest() { cutter_.NoteTaken(*timetable_, {now_, now_ + kHour}, absl::Hours(1)); }

  std::optional<Piece> Next(Interval stale, const LabelBudget& budget) const {
    const Interval extent{now_, now_ + 12 * kHour};
    Version version{.timetable = timetable_, .fresh = IntervalSet(extent)};
    version.fresh.Remove({now_ + stale.first, now_ + stale.last});
    return cutter_.Next({.extent = extent, .now = now_, .budget = budget}, version);
  }
  static LabelBudget Hours(double hours) {
    return {absl::Now() + absl::Hours(hours), absl::Now() + absl::Hours(hours)};
  }

  std::shared_ptr<const Schedule> schedule_ = BuildSchedule(MakeDemoCity({.stops = 3000}).value());
  std::shared_ptr<const Timetable> timetable_ = std::make_shared<Timetable>(schedule_);
  Time now_ = ServiceDayStart(BusiestDate(*schedule_), schedule_->zone()) + 8 * kHour;
  PieceCutter cutter_{6 * kHour};
};

TEST_F(PieceTest, TheComingHoursStandAloneWhenTheWholeRepairWouldBeLate) {
  EXPECT_FALSE(Next({0, kHour}, Hours(20)).value().stands_alone);
  const Piece nearest = Next({0, kHour}, Hours(3)).value();
  EXPECT_TRUE(nearest.stands_alone);
  EXPECT_EQ(nearest.interval.first, now_);
  EXPECT_GE(nearest.interval.last, now_ + 90 * kMinute);
  EXPECT_LE(cutter_.Predict(*timetable_, nearest.interval), absl::Hours(3));
}

TEST_F(PieceTest, WorkThatWouldNotPayIsLeft) {
  EXPECT_FALSE(Next({0, kHour}, Hours(0.5)));
  EXPECT_FALSE(Next({5 * kHour, 6 * kHour}, Hours(3)));
  EXPECT_FALSE(Next({0, kHour}, {.asked = false}));
  EXPECT_TRUE(Next({5 * kHour, 6 * kHour}, {}));
}

TEST_F(PieceTest, CatchingUpMakesAWholePieceOrNone) {
  LabelBudget budget = Hours(0.5);
  budget.catch_up_by = absl::Now() + absl::Hours(3);
  EXPECT_FALSE(Next({0, kHour}, budget));
  budget.catch_up_by = absl::Now() + absl::Hours(20);
  for (const Interval stale : {Interval{0, kHour}, Interval{5 * kHour, 6 * kHour}}) {
    const Piece piece = Next(stale, budget).value();
    EXPECT_FALSE(piece.stands_alone);
    EXPECT_GT(piece.allowed, absl::Hours(19));
  }
}

TEST(UpkeepTest, TheSampleThatRanksHubsIsTheSameOnAnyNumberOfThreads) {
  const Timetable timetable(BuildSchedule(MakeDemoCity({.stops = 100}).value()));
  const std::vector<Journey> alone = SampleJourneys(timetable, 40, /*threads=*/1);
  EXPECT_GT(alone.size(), 2000);
  EXPECT_EQ(Describe(timetable, SampleJourneys(timetable, 40, /*threads=*/3)),
            Describe(timetable, alone));
}

TEST(UpkeepTest, LabelsThatWouldTakeTooLongAreGivenUpAndWaitingEnds) {
  const auto planner = StartPlanner(BuildSchedule(SmallFeed({{"T", "A 08:00, B 08:30"}})),
                                    At("07:00"), {.label_time = 0});
  CatchUp(*planner);
  const PlannerStatus status = planner->Status();
  EXPECT_EQ(status.pause, LabelPause::kTooCostly);
  EXPECT_EQ(status.label_entries, 0);
  EXPECT_FALSE(status.horizon_shortened);
  EXPECT_GT(status.guide_bytes, 0);
  const Question question{.origin = planner->schedule().FindStop("A").value(),
                          .destination = planner->schedule().FindStop("B").value(),
                          .time = At("07:00")};
  EXPECT_EQ(planner->Plan(question).value().journeys.at(0).arrival, At("08:30"));
}

TEST(UpkeepTest, TheScanTakesAQuestionWithVeryManyStopsAtItsEnds) {
  const auto schedule = BuildSchedule(MakeDemoCity({.stops = 1200}).value());
  const Time now = ServiceDayStart(BusiestDate(*schedule), schedule->zone()) + 8 * kHour;
  const auto planner = StartPlanner(schedule, now, {.label_horizon = kHour});
  CatchUp(*planner);
  const auto point = [&](const char* id) {
    return schedule->feed().stops[schedule->FindStop(id).value()].coordinates.value();
  };
  Question question{.origin = point("central"), .destination = point("airport"), .time = now};
  question.walking.radius_meters = 300;
  EXPECT_EQ(planner->Plan(question).value().engine, Engine::kLabels);
  question.walking.radius_meters = 5000;
  EXPECT_EQ(planner->Plan(question).value().engine, Engine::kScan);
  EXPECT_TRUE(planner->PlanFromLabels(question));
}

}  // namespace
}  // namespace hubline
