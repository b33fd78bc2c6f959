// label_memory shortens the horizon, and changes no answer.
#include <gtest/gtest.h>

#include <atomic>
#include <random>

#include "core/demo/demo_city.h"
#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/brute_force.h"

namespace hubline {
namespace {

class LabelMemory : public testing::TestWithParam<RepairMode> {
 protected:
  void Start(int64_t bytes) {
    planner_.reset();
    most_published_ = 0;
    planner_ = Planner::Start(schedule_, {.repair = GetParam(),
                                          .max_duration = 3 * kHour,
                                          .label_horizon = 6 * kHour,
                                          .label_memory = bytes,
                                          .clock = [this] { return absl::FromUnixSeconds(now_); },
                                          .on_progress =
                                              [this](const LabelProgress& progress) {
                                                EXPECT_EQ(progress.status, absl::OkStatus());
                                                most_published_ = std::max<int64_t>(most_published_,
                                                                                    progress.bytes);
                                              }})
                   .value();
    CatchUp(*planner_);
  }

  // The questions leave within `span` of now. Returns how many of them labels answered.
  int AskAndCompareWithTheScan(uint64_t span = 4 * uint64_t{kHour}) {
    int from_labels = 0;
    for (int i = 0; i < 400; ++i) {
      const Time time = now_ + static_cast<Time>(random_() % span);
      const Question question{static_cast<QuestionKind>(i % 4), RandomStop(), RandomStop(), time,
                              time + 10 * kMinute};
      const Answer answer = planner_->Plan(question).value();
      from_labels += answer.engine == Engine::kLabels ? 1 : 0;
      const Search search = PrepareSearch(*schedule_, question, /*rides_break_ties=*/true);
      std::vector<Journey> scanned = Scan(*answer.timetable, search);
      AddWalkAlone(search, scanned);
      EXPECT_TRUE(
          std::ranges::equal(answer.journeys, scanned, {}, oracle::OutcomeOf, oracle::OutcomeOf))
          << Describe(question);
    }
    return from_labels;
  }

  static bool IsBatch() { return GetParam() == RepairMode::kBatch; }
  StopIndex RandomStop() { return StopIndex(random_() % schedule_->feed().stops.size()); }

  const std::shared_ptr<const Schedule> schedule_ =
      BuildSchedule(MakeDemoCity({.stops = IsBatch() ? 600 : 40}).value());
  std::mt19937_64 random_{1};
  std::atomic<Time> now_ = At("06:00");
  std::atomic<int64_t> most_published_ = 0;
  std::unique_ptr<Planner> planner_;
};

TEST_P(LabelMemory, ShortensTheHorizonAndKeepsItRolling) {
  Start(std::numeric_limits<int64_t>::max());
  const PlannerStatus whole = planner_->Status();
  EXPECT_FALSE(whole.horizon_shortened);

  // The work on a piece takes a few times the room of its labels, and counts too.
  const int64_t limit = whole.label_bytes / (IsBatch() ? 1 : 3);
  Start(limit);
  for (int hour = 0; hour < 4; ++hour) {
    const PlannerStatus status = planner_->Status();
    EXPECT_TRUE(status.horizon_shortened);
    ASSERT_GT(status.horizon.last, now_ + 30 * kMinute);
    AskAndCompareWithTheScan();  // Also far beyond the horizon.
    // The horizon's length depends on how the threads interleave. Two thirds leave within it.
    EXPECT_GT(AskAndCompareWithTheScan((status.horizon.last - now_) * 3 / 2), 20);
    now_ += 2 * kHour;
    while (planner_->Status().horizon.last <= now_ + 30 * kMinute)
      absl::SleepFor(absl::Milliseconds(5));
    CatchUp(*planner_);
  }
  EXPECT_LE(most_published_, IsBatch() ? limit * 3 / 4 : limit);
  EXPECT_GT(most_published_, limit / 8);
}

TEST_P(LabelMemory, LeavesAllToTheScanIfNothingFits) {
  Start(1);
  EXPECT_TRUE(planner_->Status().horizon_shortened);
  EXPECT_EQ(planner_->Status().label_entries, 0);
  EXPECT_EQ(AskAndCompareWithTheScan(), 0);
}

INSTANTIATE_TEST_SUITE_P(Repair, LabelMemory,
                         testing::Values(RepairMode::kBatch, RepairMode::kPerDelay),
                         [](const auto& test) {
                           return test.param == RepairMode::kBatch ? "Batch" : "PerDelay";
                         });

}  // namespace
}  // namespace hubline
