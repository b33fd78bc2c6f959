// Labels = scan = brute force where journeys outlast the labels: under automatic limits, and under
// hard ones that are longer than the labels hold.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <string>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/brute_force.h"
#include "tests/oracle/random_options.h"

namespace hubline {
namespace {

class LongJourneysProperty : public testing::TestWithParam<std::tuple<LabelKind, RepairMode, int>> {
 protected:
  static constexpr int kSeeds = 100;

  static LabelKind kind() { return std::get<LabelKind>(GetParam()); }

  void CheckNetwork(uint64_t seed) {
    const oracle::RandomNetwork network = oracle::MakeNetworkWithLongRuns(seed);
    oracle::Model model(network.feed, network.options);
    // Short labels put the proofs to the test in the busy hours too.
    const std::array<std::optional<Seconds>, 3> durations = {std::nullopt, kHour, 20 * kMinute};
    const auto planner =
        StartPlanner(BuildSchedule(network.feed, network.options), network.now - 4 * kHour,
                     {.labels = kind(),
                      .repair = std::get<RepairMode>(GetParam()),
                      .max_duration = durations[seed % 3],
                      .label_horizon = 36 * kHour,
                      .label_threads = 1});
    std::mt19937_64 random(seed);
    for (int round = 0; round < 3 && !HasFailure(); ++round) {
      for (int i = 0; i < 30; ++i) {
        // The first few meet labels that are still being built or repaired.
        if (i == 3) CatchUp(*planner);
        CheckBothEngines(*planner, model, Ask(*planner, network, random));
      }
      const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/10, random);
      model.Apply(update);
      planner->Apply(ChangesOf(planner->schedule(), update));
    }
  }

  static Question Ask(const Planner& planner, const oracle::RandomNetwork& network,
                      std::mt19937_64& random) {
    Question question = RandomQuestionWithOptions(network, random);
    AdoptDefaults(planner, question.limits);
    oracle::Dice dice(random);
    DurationLimit& limit = question.limits.max_duration;
    if (dice.Percent(70)) {
      limit = DurationLimit::Automatic(limit);
    } else {
      limit = std::min(72 * kHour, limit + dice.OneOf({1, kHour, 8 * kHour, 72 * kHour}));
    }
    return question;
  }

  void CheckBothEngines(const Planner& planner, const oracle::Model& model,
                        const Question& question) {
    const Question in_force = oracle::WithLimitInForce(model, question);
    const Answer answer = planner.Plan(question).value();
    const Timetable& timetable = *answer.timetable;
    const std::string asked = Describe(question);
    ASSERT_EQ(answer.max_duration, in_force.limits.max_duration) << asked;
    ASSERT_EQ(CheckAnswer(model, timetable, in_force, answer.journeys, kind()), absl::OkStatus())
        << asked << (answer.engine == Engine::kLabels ? " on labels" : " with the scan");
    const Found scanned = FindByScan(
        timetable, PrepareSearch(planner.schedule(), question, kind() == LabelKind::kExtended));
    ASSERT_EQ(scanned.max_duration, in_force.limits.max_duration) << asked;
    ASSERT_EQ(CheckAnswer(model, timetable, in_force, scanned.journeys, kind()), absl::OkStatus())
        << asked << " by the scan alone";
    Tally(planner, question, answer);
  }

  void Tally(const Planner& planner, const Question& question, const Answer& answer) {
    if (answer.journeys.empty()) return;
    const auto count = [&](const char* what, bool met) {
      seen_[absl::StrCat(what, ", kind ", static_cast<int>(question.kind))] += met ? 1 : 0;
    };
    const DurationLimit limit = question.limits.max_duration;
    const bool lifted = answer.max_duration > limit;
    count("lifted", lifted);
    count("not lifted", limit.is_automatic() && !lifted);
    const auto takes_a_day = [](const Journey& journey) { return journey.duration() > kDay; };
    seen_["lifted beyond a day"] += lifted && std::ranges::any_of(answer.journeys, takes_a_day);
    seen_["lifted with a via stop"] += lifted && !question.restrictions.via.empty();
    seen_["lifted for a walk alone"] += lifted && answer.journeys.front().rides.empty();
    const bool counts_rides =
        IsPareto(question.kind) || question.kind == QuestionKind::kFullProfile;
    if (kind() == LabelKind::kBasic && counts_rides) return;
    const bool labelled = answer.engine == Engine::kLabels && answer.journeys[0].boardings() > 0;
    count("labels under an automatic limit", labelled && limit.is_automatic());
    count("labels under a longer hard limit",
          labelled && !limit.is_automatic() && limit > planner.default_limits().max_duration);
  }

  std::map<std::string, int> seen_;
};

TEST_P(LongJourneysProperty, AgreeWithTheBruteForce) {
  const int first_seed = 30'000 + std::get<int>(GetParam()) * kSeeds;
  for (int seed = first_seed; seed < first_seed + kSeeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    CheckNetwork(seed);
  }
  ASSERT_FALSE(seen_.empty());
  for (const auto& [what, count] : seen_) EXPECT_GT(count, 10) << what;
}

INSTANTIATE_TEST_SUITE_P(Each, LongJourneysProperty,
                         testing::Values(std::tuple(LabelKind::kExtended, RepairMode::kBatch, 0),
                                         std::tuple(LabelKind::kExtended, RepairMode::kBatch, 1),
                                         std::tuple(LabelKind::kExtended, RepairMode::kBatch, 2),
                                         std::tuple(LabelKind::kBasic, RepairMode::kBatch, 3),
                                         std::tuple(LabelKind::kExtended, RepairMode::kPerDelay, 4),
                                         std::tuple(LabelKind::kBasic, RepairMode::kPerDelay, 5)));

}  // namespace
}  // namespace hubline
