// Labels = scan = brute force on random streets, on foot and by wheelchair.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <string>

#include "core/engines/matrix/ride_times.h"
#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_options.h"
#include "tests/oracle/random_streets.h"
#include "tests/oracle/travel_times.h"

namespace hubline {
namespace {

class StreetsProperty : public testing::TestWithParam<RepairMode> {
 protected:
  void CheckNetwork(uint64_t seed) {
    oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    std::mt19937_64 random(seed);
    oracle::AddRandomStreets(network, random);
    const auto planner =
        StartPlanner(BuildSchedule(network.feed, network.options), network.now - 4 * kHour,
                     {.repair = GetParam(), .max_duration = 3 * kHour, .label_threads = 1});
    CatchUp(*planner);
    for (const Need wheelchair : {Need::kNone, Need::kNotRuledOut}) {
      const oracle::Model model(network.feed, network.options, wheelchair != Need::kNone);
      CheckFootpaths(planner->schedule(), model);
      for (int i = 0; i < 25 && !HasFailure(); ++i) {
        Question question = RandomQuestionWithOptions(network, random);
        question.restrictions.wheelchair = wheelchair;
        AdoptDefaults(*planner, question.limits);
        CheckJourneys(*planner, model, question);
      }
      MatrixQuestion matrix = RandomMatrix(network, random);
      matrix.restrictions.wheelchair = wheelchair;
      CheckMatrix(*planner, model, matrix);
      ReachQuestion reach = RandomReach(network, random);
      reach.restrictions.wheelchair = wheelchair;
      EXPECT_TRUE(planner->Reach(reach).value().stops == BruteForceReach(model, reach));
    }
  }

  void CheckFootpaths(const Schedule& schedule, const oracle::Model& model) {
    for (const StopIndex from : schedule.feed().stops.indices()) {
      for (const StopIndex to : schedule.feed().stops.indices()) {
        if (from == to) continue;
        const std::optional<Seconds> walk =
            schedule.walks().footpaths(model.step_free()).Between(from, to);
        ASSERT_EQ(walk, model.Walk(from, to)) << from.value() << " to " << to.value();
        seen_["a footpath that steps change"] +=
            walk != schedule.footpaths().Between(from, to) ? 1 : 0;
      }
    }
  }

  void CheckJourneys(const Planner& planner, const oracle::Model& model, const Question& question) {
    const Answer answer = planner.Plan(question).value();
    ASSERT_EQ(
        CheckAnswer(model, *answer.timetable, question, answer.journeys, LabelKind::kExtended),
        absl::OkStatus());
    const Search search = PrepareSearch(planner.schedule(), question, /*rides_break_ties=*/true);
    EXPECT_EQ(CheckAnswer(model, *answer.timetable, question,
                          FindByScan(*answer.timetable, search).journeys, LabelKind::kExtended),
              absl::OkStatus())
        << "scan";
    for (const Journey& journey : answer.journeys) {
      for (const Walk& walk : journey.walks) {
        if (!walk.course || !walk.course->outside || !walk.course->outside->on_streets) continue;
        const bool labelled = answer.engine == Engine::kLabels && !journey.rides.empty();
        ++seen_[std::string(labelled ? "labels" : "scan") +
                (walk.step_free ? " by wheelchair" : " on foot")];
        CheckTrace(planner.schedule(), walk);
      }
    }
  }

  // The line is as long as the walk, and so are its steps.
  static void CheckTrace(const Schedule& schedule, const Walk& walk) {
    const FoundWalk& outside = walk.course.value().outside.value();
    const WalkTrace trace = TraceWalk(schedule.walks().doors(), outside, walk.step_free);
    double along_line = 0;
    for (size_t i = 1; i < trace.line.size(); ++i)
      along_line += oracle::MetersBetween(trace.line[i - 1], trace.line[i]);
    EXPECT_NEAR(along_line, outside.meters, 1 + outside.meters / 1000);
    double in_steps = 0;
    for (const WalkStep& step : trace.steps) in_steps += step.meters;
    if (!trace.steps.empty()) {
      EXPECT_NEAR(in_steps, outside.meters, 0.01);
    }
  }

  static void CheckMatrix(const Planner& planner, const oracle::Model& model,
                          const MatrixQuestion& matrix) {
    const auto expected = BruteForceMatrix(model, matrix);
    const auto job = planner.StartMatrix(matrix).value();
    while (!job->done()) {
      const std::vector<MatrixRow> rows = job->Next().value();
      for (const MatrixRow& row : rows) {
        ASSERT_EQ(row.travel_times.size(), expected[row.origin].size());
        for (size_t i = 0; i < row.travel_times.size(); ++i) {
          EXPECT_EQ(row.travel_times[i], expected[row.origin][i].value_or(kNoTravelTime));
        }
      }
    }
  }

  std::map<std::string, int> seen_;
};

TEST_P(StreetsProperty, AgreeWithTheBruteForce) {
  const int first_seed = GetParam() == RepairMode::kBatch ? 40'000 : 41'000;
  for (int seed = first_seed; seed < first_seed + 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    CheckNetwork(seed);
  }
  EXPECT_EQ(seen_.size(), 5);
  for (const auto& [what, count] : seen_) EXPECT_GT(count, 40) << what;
}

INSTANTIATE_TEST_SUITE_P(Each, StreetsProperty,
                         testing::Values(RepairMode::kBatch, RepairMode::kPerDelay));

}  // namespace
}  // namespace hubline
