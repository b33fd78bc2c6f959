// Labels = scan = brute force, for every kind of question, place and restriction.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <string>
#include <tuple>
#include <variant>

#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/labels_must_serve.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_options.h"

namespace hubline {
namespace {

class OptionsProperty : public testing::TestWithParam<std::tuple<LabelKind, RepairMode, int>> {
 protected:
  static constexpr int kSeeds = 100;

  static LabelKind kind() { return std::get<LabelKind>(GetParam()); }
  static RepairMode repair() { return std::get<RepairMode>(GetParam()); }

  void CheckNetwork(uint64_t seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    oracle::Model model(network.feed, network.options);
    const Seconds max_duration = std::array{3 * kHour, 3 * kHour, kHour}[seed % 3];
    // An early clock lets labels cover the hours that arrive-by looks back over.
    const auto planner = StartPlanner(
        BuildSchedule(network.feed, network.options), network.now - 4 * kHour,
        {.labels = kind(), .repair = repair(), .max_duration = max_duration, .label_threads = 1});
    std::mt19937_64 random(seed);
    for (int round = 0; round < 3 && !HasFailure(); ++round) {
      CatchUp(*planner);
      for (int i = 0; i < 40; ++i) {
        Question question = RandomQuestionWithOptions(network, random);
        AdoptDefaults(*planner, question.limits);
        CheckBothEngines(*planner, model, question);
      }
      const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/10, random);
      model.Apply(update);
      planner->Apply(ChangesOf(planner->schedule(), update));
    }
  }

  void CheckBothEngines(const Planner& planner, const oracle::Model& model,
                        const Question& question) {
    const Answer answer = planner.Plan(question).value();
    const Timetable& timetable = *answer.timetable;
    ASSERT_EQ(CheckAnswer(model, timetable, question, answer.journeys, kind()), absl::OkStatus())
        << (answer.engine == Engine::kLabels ? "labels" : "scan");
    EXPECT_EQ(answer.no_journey_reason.has_value(), answer.journeys.empty());
    Tally(question, answer);
    if (LabelsMustServe(planner, kind(), repair(), question, answer)) {
      EXPECT_EQ(answer.engine, Engine::kLabels) << Describe(question);
    }
    if (answer.engine == Engine::kScan) return;

    const Search search =
        PrepareSearch(planner.schedule(), question, kind() == LabelKind::kExtended);
    std::vector<Journey> scanned = Scan(timetable, search);
    AddWalkAlone(search, scanned);
    EXPECT_EQ(CheckAnswer(model, timetable, question, scanned, kind()), absl::OkStatus()) << "scan";
  }

  void Tally(const Question& question, const Answer& answer) {
    if (answer.journeys.empty()) return;
    const Journey& journey = answer.journeys.front();
    const auto count = [&](const char* what, bool met) { seen_[what] += met ? 1 : 0; };
    const auto is_an_end = [&](size_t alternative) {
      return question.origin.index() == alternative || question.destination.index() == alternative;
    };
    const bool has_point = is_an_end(Place(Coordinates()).index());
    const bool has_list = is_an_end(Place(StopList()).index());
    const bool rides = !journey.rides.empty();
    const bool labelled = rides && answer.engine == Engine::kLabels;
    const bool restricted = question.restrictions != Restrictions();
    count("a walk alone with a point", !rides && has_point);
    count("a walk alone with a list", !rides && has_list);
    count("labels with a point", labelled && has_point);
    count("labels with a list", labelled && has_list);
    count("labels under restrictions", labelled && restricted);
    count("a change under restrictions", restricted && journey.boardings() > 1);
    count("a via stop", !question.restrictions.via.empty());
    if (kind() == LabelKind::kBasic) return;
    count("labels for a full profile", labelled && question.kind == QuestionKind::kFullProfile);
    count("labels for pareto arrive-by",
          labelled && question.kind == QuestionKind::kParetoArriveBy);
  }

  std::map<std::string, int> seen_;
};

TEST_P(OptionsProperty, AgreeWithTheBruteForce) {
  const int first_seed = 10'000 + std::get<int>(GetParam()) * kSeeds;
  for (int seed = first_seed; seed < first_seed + kSeeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    CheckNetwork(seed);
  }
  ASSERT_FALSE(seen_.empty());
  for (const auto& [what, count] : seen_) EXPECT_GT(count, 40) << what;
}

INSTANTIATE_TEST_SUITE_P(Each, OptionsProperty,
                         testing::Values(std::tuple(LabelKind::kExtended, RepairMode::kBatch, 0),
                                         std::tuple(LabelKind::kExtended, RepairMode::kBatch, 1),
                                         std::tuple(LabelKind::kExtended, RepairMode::kBatch, 2),
                                         std::tuple(LabelKind::kBasic, RepairMode::kBatch, 3),
                                         std::tuple(LabelKind::kExtended, RepairMode::kPerDelay,
                                                    4)));

}  // namespace
}  // namespace hubline
