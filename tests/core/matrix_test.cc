// Matrices and reach: against the brute force, by hand, and their limits.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_options.h"
#include "tests/oracle/travel_times.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<oracle::TravelTimes> AllRows(MatrixJob& job) {
  std::vector<oracle::TravelTimes> rows;
  while (!job.done()) {
    const std::vector<MatrixRow> batch = job.Next().value();
    for (const MatrixRow& row : batch) {
      EXPECT_EQ(row.origin, rows.size());
      oracle::TravelTimes& times = rows.emplace_back();
      for (const Seconds time : row.travel_times) {
        times.push_back(time == kNoTravelTime ? std::nullopt : std::optional(time));
      }
    }
  }
  return rows;
}

class MatrixProperty : public testing::TestWithParam<std::tuple<LabelKind, RepairMode, int>> {
 protected:
  static constexpr int kSeeds = 60;

  static RepairMode repair() { return std::get<RepairMode>(GetParam()); }

  void CheckNetwork(uint64_t seed) {
    const oracle::RandomNetwork network =
        seed % 2 == 0 ? oracle::MakeRandomNetwork(seed) : oracle::MakeNetworkWithLongRuns(seed);
    oracle::Model model(network.feed, network.options);
    const auto planner =
        StartPlanner(BuildSchedule(network.feed, network.options), network.now - kHour,
                     {.labels = std::get<LabelKind>(GetParam()),
                      .repair = repair(),
                      .max_duration = std::array{3 * kHour, 3 * kHour, 20 * kMinute}[seed % 3],
                      .label_horizon = 30 * kHour,
                      .label_threads = 1});
    std::mt19937_64 random(seed);
    for (int i = 0; i < 10 && !HasFailure(); ++i) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << " draw " << i);
      // Right after an update, the labels may be stale.
      if (i % 5 == 4) {
        const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/10, random);
        model.Apply(update);
        planner->Apply(ChangesOf(planner->schedule(), update));
      } else {
        CatchUp(*planner);
      }
      MatrixQuestion matrix = RandomMatrix(network, random);
      AdoptDefaults(*planner, matrix.limits);
      DurationLimit& limit = matrix.limits.max_duration;
      if (i % 3 == 0) limit = DurationLimit::Automatic(limit);
      CheckMatrix(*planner, model, matrix);
      CheckReach(*planner, model, RandomReach(network, random));
    }
  }

  void CheckMatrix(const Planner& planner, const oracle::Model& model,
                   const MatrixQuestion& matrix) {
    const std::vector<oracle::TravelTimes> wanted = BruteForceMatrix(model, matrix);
    const std::string shape = matrix.window ? "windows" : "single times";
    for (const MatrixEngine engine :
         {MatrixEngine::kLabels, MatrixEngine::kSweep, MatrixEngine::kScan}) {
      const std::unique_ptr<MatrixJob> job = planner.StartMatrix(matrix, {}, engine).value();
      ASSERT_EQ(AllRows(*job), wanted) << "engine " << static_cast<int>(engine);
      if (repair() == RepairMode::kBatch) {
        seen_[shape + " from labels"] += job->engine() == Engine::kLabels ? 1 : 0;
      }
      seen_[shape + " by a sweep"] += job->used() == MatrixEngine::kSweep ? 1 : 0;
    }
    const bool unbounded = !matrix.window && !matrix.max_travel_time;
    for (const oracle::TravelTimes& row : wanted) {
      seen_["arrivals after max_duration"] += std::ranges::count_if(
          row, [&](const auto& time) { return unbounded && time > matrix.limits.max_duration; });
      const bool lifted = matrix.limits.max_duration.is_automatic() && !matrix.max_travel_time;
      seen_[shape + " beyond an automatic limit"] += std::ranges::count_if(
          row, [&](const auto& time) { return lifted && time > matrix.limits.max_duration; });
      seen_["cells with no time"] +=
          std::ranges::count_if(row, [](const auto& time) { return !time; });
    }
  }

  void CheckReach(const Planner& planner, const oracle::Model& model, const ReachQuestion& reach) {
    const std::vector<ReachedStop> wanted = BruteForceReach(model, reach);
    ASSERT_EQ(planner.Reach(reach).value().stops, wanted);
    seen_["stops reached by a change"] +=
        std::ranges::count_if(wanted, [](const ReachedStop& stop) { return stop.rides > 1; });
  }

  std::map<std::string, int64_t> seen_;
};

TEST_P(MatrixProperty, MatricesAndReachAgreeWithTheBruteForce) {
  const int first_seed = 20'000 + std::get<int>(GetParam()) * kSeeds;
  for (int seed = first_seed; seed < first_seed + kSeeds && !HasFailure(); ++seed) {
    CheckNetwork(seed);
  }
  ASSERT_FALSE(seen_.empty());
  for (const auto& [what, count] : seen_) EXPECT_GT(count, 25) << what;
}

INSTANTIATE_TEST_SUITE_P(Each, MatrixProperty,
                         testing::Values(std::tuple(LabelKind::kExtended, RepairMode::kBatch, 0),
                                         std::tuple(LabelKind::kExtended, RepairMode::kBatch, 1),
                                         std::tuple(LabelKind::kBasic, RepairMode::kBatch, 2),
                                         std::tuple(LabelKind::kExtended, RepairMode::kPerDelay,
                                                    3)));

class MatrixTest : public testing::TestWithParam<MatrixEngine> {
 protected:
  MatrixTest() { CatchUp(*planner_); }

  StopIndex StopNamed(const std::string& id) const {
    return planner_->schedule().FindStop(id).value();
  }

  // From A to each of A, B and C.
  MatrixQuestion From(const std::string& time) const {
    return {.origins = {StopNamed("A")},
            .destinations = {StopNamed("A"), StopNamed("B"), StopNamed("C")},
            .time = At(time)};
  }

  std::unique_ptr<MatrixJob> Start(const MatrixQuestion& question) const {
    return planner_->StartMatrix(question, {}, GetParam()).value();
  }

  oracle::TravelTimes Row(const MatrixQuestion& question) const {
    return AllRows(*Start(question)).at(0);
  }

  const std::unique_ptr<Planner> planner_ = StartPlanner(
      BuildSchedule(SmallFeed(
          {{"T", "A 08:02, B 08:12"}, {"U", "A 14:00, B 14:10"}, {"V", "B 15:00, C 15:30"}})),
      At("00:00"), {.max_duration = 3 * kHour, .label_horizon = 2 * kDay});
};

TEST_P(MatrixTest, TheWaitBeforeLeavingCountsOnlyAgainstMaxTravelTime) {
  MatrixQuestion question = From("04:00");
  EXPECT_THAT(Row(question), ElementsAre(0, 252 * kMinute, 690 * kMinute));
  question.limits.search_horizon = 10 * kHour;  // The morning run leads to C too, but too slowly.
  EXPECT_THAT(Row(question), ElementsAre(0, 252 * kMinute, std::nullopt));
  question.max_travel_time = 252 * kMinute - 1;
  EXPECT_THAT(Row(question), ElementsAre(0, std::nullopt, std::nullopt));
}

TEST_P(MatrixTest, AnAutomaticLimitCostsNoCell) {
  MatrixQuestion question = From("08:00");
  question.limits.search_horizon = kHour;  // Only the morning run is left, and then a long wait.
  EXPECT_THAT(Row(question), ElementsAre(0, 12 * kMinute, std::nullopt));
  question.limits.max_duration = DurationLimit::Automatic(3 * kHour);
  EXPECT_THAT(Row(question), ElementsAre(0, 12 * kMinute, 450 * kMinute));
  EXPECT_EQ(Start(question)->question().limits.max_duration, 72 * kHour);

  // From 08:03 on, the next run is at 14:00.
  question.destinations = {StopNamed("B"), StopNamed("C")};
  question.window = DepartureWindow{.length = 4 * kMinute, .percentiles = {75, 100}};
  EXPECT_THAT(Row(question),
              ElementsAre(12 * kMinute, 367 * kMinute, 449 * kMinute, 450 * kMinute));
  question.limits.max_duration = 449 * kMinute;
  EXPECT_THAT(Row(question), ElementsAre(12 * kMinute, 367 * kMinute, 449 * kMinute, std::nullopt));
}

TEST_P(MatrixTest, APercentileIsOneOfTheTimesOrNone) {
  MatrixQuestion question = From("08:00");
  question.destinations = {StopNamed("B")};
  question.window = DepartureWindow{.length = 4 * kMinute, .percentiles = {25, 26, 75, 76}};
  const std::unique_ptr<MatrixJob> job = Start(question);
  EXPECT_THAT(AllRows(*job).at(0), ElementsAre(600, 660, 720, std::nullopt));
  EXPECT_EQ(job->used(), GetParam());
  EXPECT_EQ(job->engine(), GetParam() == MatrixEngine::kLabels ? Engine::kLabels : Engine::kScan);
}

TEST_P(MatrixTest, MoreOriginsOrDeparturesThanLanesTakeSeveralPasses) {
  MatrixQuestion question = From("08:00");
  question.max_travel_time = kHour;
  question.destinations = {StopNamed("B")};
  question.origins.clear();
  for (int i = 0; i < 300; ++i) question.origins.emplace_back(StopNamed(i % 7 == 0 ? "A" : "C"));
  const std::vector<oracle::TravelTimes> rows = AllRows(*Start(question));
  ASSERT_EQ(rows.size(), 300);
  for (int i = 0; i < 300; ++i) {
    EXPECT_EQ(rows[i].at(0), i % 7 == 0 ? std::optional(12 * kMinute) : std::nullopt) << i;
  }

  // The last of 300 departures, which waits least, is at 08:01:50.
  question = From("07:12");
  question.destinations = {StopNamed("B")};
  question.window = {.length = 50 * kMinute, .step = 10, .percentiles = {1, 50, 100}};
  EXPECT_THAT(Row(question), ElementsAre(630, 2100, 3600));
}

TEST_P(MatrixTest, TheQuickestEngineDependsOnTheShape) {
  const auto used = [&](size_t origins, size_t destinations) {
    MatrixQuestion question = From("08:00");
    question.origins.assign(origins, StopNamed("A"));
    question.destinations.assign(destinations, StopNamed("B"));
    const std::unique_ptr<MatrixJob> job = planner_->StartMatrix(question).value();
    EXPECT_EQ(job->Next().value().at(0).travel_times.at(0), 12 * kMinute);
    return job->used();
  };
  EXPECT_EQ(used(1, 1000), MatrixEngine::kScan);
  EXPECT_EQ(used(1000, 10), MatrixEngine::kLabels);
  EXPECT_EQ(used(1000, 1000), MatrixEngine::kSweep);
}

TEST_P(MatrixTest, AllRowsComeFromTheVersionThatItStartedOn) {
  const std::unique_ptr<MatrixJob> job = Start(From("08:00"));
  const DelayReport report = Late("T", 1, kMinute);
  planner_->ReportDelays({&report, 1});
  EXPECT_EQ(AllRows(*job).at(0).at(1), 12 * kMinute);
  EXPECT_EQ(Row(From("08:00")).at(1), 13 * kMinute);
}

TEST_P(MatrixTest, AnInterruptEndsTheJob) {
  MatrixQuestion question = From("08:00");
  question.window = DepartureWindow();
  int cancelled = 0;
  for (int patience = 0; patience < 80; ++patience) {
    const std::unique_ptr<MatrixJob> job = Start(question);
    int asked = 0;
    const auto rows = job->Next([&] { return ++asked > patience; });
    EXPECT_TRUE(job->done());
    cancelled += absl::IsCancelled(rows.status()) ? 1 : 0;
    EXPECT_TRUE(rows.ok() ? asked <= patience : asked < patience + 5) << patience;
  }
  // A range scan can stop between any two of its 60 departures.
  EXPECT_GT(cancelled, GetParam() == MatrixEngine::kScan ? 60 : 0);
  EXPECT_LT(cancelled, 80);

  const ReachQuestion reach{.origin = StopNamed("A"), .time = At("08:00")};
  EXPECT_EQ(planner_->Reach(reach).value().stops.size(), 2);
  const Interrupt always = [] { return true; };
  EXPECT_TRUE(absl::IsCancelled(planner_->Reach(reach, {.interrupt = always}).status()));
}

TEST_P(MatrixTest, EachListAndWindowHasALimit) {
  const Place stop = StopNamed("A");
  const auto verdict = [&](const std::function<void(MatrixQuestion&)>& spoil) {
    MatrixQuestion question = From("08:00");
    question.window = DepartureWindow();
    spoil(question);
    return planner_->StartMatrix(question, {}, GetParam()).status().ToString();
  };
  EXPECT_THAT(verdict([](MatrixQuestion& q) { q.origins.clear(); }), HasSubstr("origins is 0"));
  EXPECT_THAT(verdict([&](MatrixQuestion& q) { q.destinations.assign(20'001, stop); }),
              HasSubstr("destinations is 20001: must be from 1 to 20000"));
  const auto too_many_origins = [&](MatrixQuestion& q) {
    q.origins.resize(20'001, q.origins.front());
  };
  EXPECT_THAT(verdict(too_many_origins), HasSubstr("origins is 20001"));
  EXPECT_THAT(verdict([](MatrixQuestion& q) { q.destinations[1] = StopIndex(9); }),
              HasSubstr("destinations[1]"));
  EXPECT_THAT(verdict([](MatrixQuestion& q) { q.window->step = 0; }), HasSubstr("step 0s"));
  EXPECT_EQ(verdict([](MatrixQuestion& q) { q.window->step = 10; }), "OK");
  EXPECT_THAT(verdict([](MatrixQuestion& q) { q.window->step = 9; }),
              HasSubstr("departures in the window is 400"));
  EXPECT_THAT(verdict([](MatrixQuestion& q) { q.window->percentiles = {101}; }),
              HasSubstr("percentile 101"));
  EXPECT_THAT(verdict([](MatrixQuestion& q) { q.window->percentiles.assign(11, 50); }),
              HasSubstr("percentiles is 11"));
  EXPECT_THAT(verdict([](MatrixQuestion& q) { q.max_travel_time = kDay + 1; }),
              HasSubstr("max_travel_time 24h1s"));
  const ReachQuestion reach{.origin = stop, .time = At("08:00"), .max_travel_time = 0};
  EXPECT_THAT(planner_->Reach(reach).status().ToString(), HasSubstr("max_travel_time 0s"));
}

INSTANTIATE_TEST_SUITE_P(Each, MatrixTest,
                         testing::Values(MatrixEngine::kLabels, MatrixEngine::kSweep,
                                         MatrixEngine::kScan));

}  // namespace
}  // namespace hubline
