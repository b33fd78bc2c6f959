// Labels = scan = brute force, on random networks under random updates.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <random>

#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/labels_must_serve.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_network.h"
#include "tests/oracle/rule_tally.h"

namespace hubline {
namespace {

constexpr int kSeedsPerTest = 150;
constexpr int kRounds = 4;
constexpr int kQuestionsPerRound = 30;

class EnginesProperty : public testing::TestWithParam<std::tuple<LabelKind, RepairMode, int>> {
 protected:
  static LabelKind kind() { return std::get<LabelKind>(GetParam()); }
  static RepairMode repair() { return std::get<RepairMode>(GetParam()); }

  void CheckNetwork(uint64_t seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    oracle::Model model(network.feed, network.options);
    // Short longest durations make that limit bind, and make repairs smaller than the horizon.
    const Seconds max_duration = std::array{3 * kHour, 3 * kHour, kHour, 20 * kMinute}[seed % 4];
    const auto planner = StartPlanner(
        BuildSchedule(network.feed, network.options), network.now,
        {.labels = kind(), .repair = repair(), .max_duration = max_duration, .label_threads = 1});
    std::mt19937_64 random(seed);
    for (int round = 0; round < kRounds && !HasFailure(); ++round) {
      for (int i = 0; i < kQuestionsPerRound; ++i) {
        // The first few meet labels that are still being built or repaired.
        if (i == 5) CatchUp(*planner);
        CheckQuestion(*planner, model, Ask(*planner, network, random), /*caught_up=*/i >= 5);
      }
      const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/10, random);
      model.Apply(update);
      planner->Apply(ChangesOf(planner->schedule(), update));
    }
  }

  static Question Ask(const Planner& planner, const oracle::RandomNetwork& network,
                      std::mt19937_64& random) {
    Question question = RandomQuestion(network, random);
    AdoptDefaults(planner, question.limits);
    return question;
  }

  void CheckQuestion(const Planner& planner, const oracle::Model& model, const Question& question,
                     bool caught_up) {
    const Schedule& schedule = planner.schedule();
    const Answer answer = planner.Plan(question).value();
    const Timetable& timetable = *answer.timetable;
    ASSERT_EQ(CheckAnswer(model, timetable, question, answer.journeys, kind()), absl::OkStatus())
        << (answer.engine == Engine::kLabels ? "labels" : "scan");
    EXPECT_EQ(answer.no_journey_reason.has_value(), answer.journeys.empty());
    if (caught_up && LabelsMustServe(planner, kind(), repair(), question, answer)) {
      EXPECT_EQ(answer.engine, Engine::kLabels) << Describe(question);
    }
    if (answer.engine == Engine::kScan) return;

    for (const Journey& journey : answer.journeys) {
      if (journey.boardings() > 1) ++changing_journeys_from_labels_[question.kind];
      rules_from_labels_.Add(model, timetable, question, journey);
    }
    const Search search = PrepareSearch(schedule, question, kind() == LabelKind::kExtended);
    std::vector<Journey> scanned = Scan(timetable, search);
    AddWalkAlone(search, scanned);
    EXPECT_EQ(CheckAnswer(model, timetable, question, scanned, kind()), absl::OkStatus()) << "scan";
  }

  std::map<QuestionKind, int> changing_journeys_from_labels_;
  oracle::RuleTally rules_from_labels_;
};

TEST_P(EnginesProperty, AgreeWithTheBruteForce) {
  const int first_seed = std::get<int>(GetParam()) * kSeedsPerTest;
  for (int seed = first_seed; seed < first_seed + 5 * kSeedsPerTest && !HasFailure(); ++seed) {
    // The rarest rules may take further networks to come up.
    if (seed >= first_seed + kSeedsPerTest && rules_from_labels_.RarerThan(1).empty()) break;
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    CheckNetwork(seed);
  }
  EXPECT_GT(changing_journeys_from_labels_[QuestionKind::kEarliest], 100);
  EXPECT_GT(changing_journeys_from_labels_[QuestionKind::kProfile], 100);
  EXPECT_GT(changing_journeys_from_labels_[QuestionKind::kArriveBy], 100);
  if (kind() == LabelKind::kExtended) {
    EXPECT_GT(changing_journeys_from_labels_[QuestionKind::kPareto], 100);
  }
  EXPECT_THAT(rules_from_labels_.RarerThan(1), testing::IsEmpty());
}

auto Seeds(LabelKind kind, RepairMode repair, int first, int last) {
  return testing::Combine(testing::Values(kind), testing::Values(repair),
                          testing::Range(first, last));
}

INSTANTIATE_TEST_SUITE_P(Extended, EnginesProperty,
                         Seeds(LabelKind::kExtended, RepairMode::kBatch, 0, 8));
INSTANTIATE_TEST_SUITE_P(Basic, EnginesProperty,
                         Seeds(LabelKind::kBasic, RepairMode::kBatch, 8, 12));
INSTANTIATE_TEST_SUITE_P(ExtendedPerDelay, EnginesProperty,
                         Seeds(LabelKind::kExtended, RepairMode::kPerDelay, 12, 15));
INSTANTIATE_TEST_SUITE_P(BasicPerDelay, EnginesProperty,
                         Seeds(LabelKind::kBasic, RepairMode::kPerDelay, 15, 17));

}  // namespace
}  // namespace hubline
