#include "core/dispatch/dispatcher.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <semaphore>
#include <thread>

#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

class ScheduleSwapTest : public testing::Test {
 protected:
  static std::shared_ptr<const Schedule> Old() {
    return BuildSchedule(SmallFeed({{"T", "A 08:00, B 08:30"}, {"U", "A 09:00, B 09:30"}}));
  }
  // Its stops and trips have other indices.
  static std::shared_ptr<const Schedule> New() {
    return BuildSchedule(SmallFeed({{"V", "C 07:00, B 07:30"}, {"T", "A 08:00, B 08:20"}}));
  }

  static std::string Ask(const Planner& planner) {
    const Question question = ParseQuestion(planner.schedule(), "earliest A B 07:30");
    return Describe(*planner.timetable(), planner.Plan(question).value().journeys);
  }

  uint64_t Report(const DelayReport& report) {
    return dispatcher_->ReportDelays({&report, 1}, At("07:00")).receipt.sequence;
  }

  const std::unique_ptr<Dispatcher> dispatcher_ =
      Dispatcher::Start(Old(), {.clock = [] { return absl::FromUnixSeconds(At("07:00")); }})
          .value();
};

TEST_F(ScheduleSwapTest, CarriesOverTheReportsThatStillMatch) {
  Report(Late("T", 1, 300));
  const uint64_t sequence = Report(Late("U", 1, 60));
  const std::shared_ptr<const Planner> before = dispatcher_->planner();

  const ScheduleSwap swap = dispatcher_->ReplaceSchedule(New()).value();
  EXPECT_TRUE(swap.changed);
  EXPECT_EQ(swap.reports_kept, 1);
  EXPECT_EQ(swap.reports_dropped, 1);
  EXPECT_EQ(Ask(*dispatcher_->planner()), "08:05-08:25 T");
  EXPECT_GE(dispatcher_->planner()->timetable()->sequence(), sequence);
  EXPECT_EQ(Ask(*before), "08:05-08:35 T");
  EXPECT_EQ(before->Status().label_bytes, 0);
}

TEST_F(ScheduleSwapTest, RestoredStateIsNeverRecent) {
  Report(Late("T", 1, 300));
  // The worker stops once it has labelled the bare schedule.
  std::binary_semaphore labelled(0);
  std::latch done(1);
  const auto hold = [&](const LabelProgress& progress) {
    if (progress.share_current < 1 || done.try_wait()) return;
    labelled.release();
    done.wait();
  };
  const auto restarted = Dispatcher::Start(Old(), {.clock = dispatcher_->planner()->options().clock,
                                                   .on_progress = hold})
                             .value();
  labelled.acquire();
  EXPECT_TRUE(restarted->Restore(dispatcher_->Save()).ok());
  const Question question = ParseQuestion(restarted->planner()->schedule(), "earliest A B 07:30");
  const Answer answer = restarted->planner()->Plan(question, {absl::Hours(1)}).value();
  EXPECT_EQ(Describe(*answer.timetable, answer.journeys), "08:05-08:35 T");
  done.count_down();
}

TEST_F(ScheduleSwapTest, KeepsThePlannerForTheSameSchedule) {
  const std::shared_ptr<const Planner> before = dispatcher_->planner();
  EXPECT_FALSE(dispatcher_->ReplaceSchedule(Old()).value().changed);
  EXPECT_EQ(dispatcher_->planner(), before);
}

TEST_F(ScheduleSwapTest, LosesNoReportThatComesDuringSwaps) {
  std::atomic<int> swaps = 0;
  const std::jthread swapper([&] {
    for (; swaps < 20; ++swaps)
      dispatcher_->ReplaceSchedule(swaps % 2 == 0 ? New() : Old()).value();
  });
  uint64_t sequence = 0;
  for (int i = 1; swaps < 20; ++i) {
    const Seconds late = 1 + i % 600;
    const uint64_t next = Report(Late("T", 1, late));
    EXPECT_GT(next, std::exchange(sequence, next));
    const std::shared_ptr<const Planner> planner = dispatcher_->planner();
    const Answer answer =
        planner->Plan(ParseQuestion(planner->schedule(), "earliest A B 07:30")).value();
    EXPECT_EQ(answer.journeys.at(0).departure, At("08:00") + late);
  }
}

}  // namespace
}  // namespace hubline
