// A guide changes the scan's speed and never its answer.
#include <gtest/gtest.h>

#include <random>

#include "bench/common/workload.h"
#include "core/demo/demo_city.h"
#include "core/engines/guide/make_guide.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_options.h"

namespace hubline {
namespace {

std::shared_ptr<const Guide> GuideOf(const Timetable& timetable, const GuideOptions& options) {
  return MakeGuide(timetable, std::make_shared<SpatialOrder>(timetable.schedule()), options);
}

std::vector<Journey> GuidedAnswer(const Timetable& timetable, const Guide& guide, Search search) {
  if (guide.Suits(search)) search.ride_bound = guide.BoundRides(search);
  std::vector<Journey> journeys = Scan(timetable, search, &guide);
  AddWalkAlone(search, journeys);
  return journeys;
}

class GuideProperty : public testing::TestWithParam<int> {};

TEST_P(GuideProperty, TheGuidedScanAgreesWithTheBruteForce) {
  int guided_changes = 0;
  for (int seed = 300 * GetParam(); seed < 300 * (GetParam() + 1) && !HasFailure(); ++seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    oracle::Model model(network.feed, network.options);
    std::mt19937_64 random(seed);
    const Timetable bare(BuildSchedule(network.feed, network.options));
    const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/10, random);
    model.Apply(update);
    const auto live = bare.With(ChangesOf(bare.schedule(), update), network.now).timetable;
    const Timetable& timetable = live ? *live : bare;
    // Short windows end in mid-journey, and have ticks of a few seconds.
    const auto guide =
        GuideOf(timetable, {.start = network.now - static_cast<Time>(random() % kHour),
                            .length = std::array{kHour, 2 * kHour, 5 * kHour, 12 * kHour}[seed % 4],
                            .least_cell_bits = seed % 3});
    for (int i = 0; i < 40; ++i) {
      const Question question =
          i % 2 == 0 ? RandomQuestion(network, random) : RandomQuestionWithOptions(network, random);
      const Search search = PrepareSearch(timetable.schedule(), question, true);
      if (!guide->Suits(search) || question.limits.max_duration.is_automatic()) continue;
      const std::vector<Journey> journeys = GuidedAnswer(timetable, *guide, search);
      ASSERT_EQ(CheckAnswer(model, timetable, question, journeys), absl::OkStatus()) << seed;
      guided_changes += !journeys.empty() && journeys.front().boardings() > 1 ? 1 : 0;
    }
  }
  EXPECT_GT(guided_changes, 200);
}

INSTANTIATE_TEST_SUITE_P(Seeds, GuideProperty, testing::Range(0, 4));

// Too large for the brute force, but with many cells, groups and stops at each end.
TEST(GuideTest, LabelsAndBothScansAgreeFromDoorToDoorInALateCity) {
  const auto schedule = BuildSchedule(MakeDemoCity({.stops = 1200}).value());
  const Time now = ServiceDayStart(BusiestDate(*schedule), schedule->zone()) + 8 * kHour;
  const auto planner = StartPlanner(schedule, now, {.label_horizon = 2 * kHour});
  planner->Apply({.delays = DelayAllRunning(*planner->timetable(), now)});
  CatchUp(*planner);
  const auto timetable = planner->timetable();
  const auto guide = GuideOf(*timetable, {.start = now, .length = 4 * kHour, .least_cell_bits = 3});
  EXPECT_GT(planner->Status().guide_bytes, 0);

  RandomQuestions random(*timetable, {now, now + kHour}, {.max_duration = 3 * kHour});
  int from_labels = 0;
  for (int i = 0; i < 1200; ++i) {
    Question question = AsKind(random.Next(), static_cast<QuestionKind>(i % 5));
    question.until = question.time + 20 * kMinute;
    for (Place* place : {&question.origin, &question.destination}) {
      *place = schedule->feed().stops[std::get<StopIndex>(*place)].coordinates.value();
    }
    const Answer guided{GuidedAnswer(*timetable, *guide, PrepareSearch(*schedule, question, true)),
                        timetable};
    const bool rides_count = question.kind != QuestionKind::kProfile;
    ASSERT_TRUE(ScanAgrees(question, guided, rides_count)) << Describe(question);
    const std::optional<Answer> labelled = planner->PlanFromLabels(question);
    ASSERT_TRUE(!labelled || ScanAgrees(question, *labelled, rides_count)) << Describe(question);
    from_labels += labelled ? 1 : 0;
  }
  EXPECT_GT(from_labels, 700);
}

TEST(GuideTest, BoundsTheRidesAndTheArrival) {
  const Timetable timetable(BuildSchedule(SmallFeed(
      {{"T", "A 08:00, B 08:10"}, {"U", "B 08:20, C 08:32"}, {"NIGHT", "A 22:00, C 22:10"}})));
  const auto guide =
      GuideOf(timetable, {.start = At("07:00"), .length = 255 * kMinute, .least_cell_bits = 0});
  const Schedule& schedule = timetable.schedule();
  const Search search{.origins = {{schedule.FindStop("A").value()}},
                      .destinations = {{schedule.FindStop("C").value()}},
                      .time = At("07:30")};
  EXPECT_EQ(guide->BoundRides(search).fewest, 2);
  EXPECT_EQ(guide->BoundArrival(search, At("08:00")), At("08:30"));
  EXPECT_EQ(guide->BoundArrival(search, At("08:01")), std::nullopt);
  EXPECT_EQ(GuideOf(timetable, {.start = At("07:00"), .length = kHour, .most_bytes = 10}), nullptr);
}

}  // namespace
}  // namespace hubline
