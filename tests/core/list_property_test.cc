// Lists of options keep to their rule, on random networks under random updates.
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "core/engines/raptor/scan.h"
#include "core/listing/list_options.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/check_journey.h"
#include "tests/oracle/places.h"
#include "tests/oracle/random_options.h"
#include "tests/oracle/ties.h"

namespace hubline {
namespace {

std::vector<Journey> AllJourneysOf(const OptionList& list) {
  std::vector<Journey> journeys;
  for (const Option& option : list.options) {
    journeys.push_back(option.journey);
    journeys.insert(journeys.end(), option.also_at.begin(), option.also_at.end());
  }
  return journeys;
}

class ListProperty : public testing::TestWithParam<int> {
 protected:
  void CheckNetwork(uint64_t seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    model_.emplace(network.feed, network.options);
    planner_ = StartPlanner(BuildSchedule(network.feed, network.options), network.now,
                            {.max_duration = 3 * kHour, .label_threads = 1});
    std::mt19937_64 random(seed);
    const oracle::Update update = RandomUpdate(network, *model_, /*most_changes=*/10, random);
    model_->Apply(update);
    planner_->Apply(ChangesOf(planner_->schedule(), update));
    CatchUp(*planner_);
    for (int i = 0; i < 24 && !HasFailure(); ++i) {
      ListQuestion list{
          i % 2 == 0 ? RandomQuestion(network, random) : RandomQuestionWithOptions(network, random),
          1 + i % 5};
      Question& question = list.question;
      question.kind =
          oracle::AsksToArrive(question) ? QuestionKind::kParetoArriveBy : QuestionKind::kPareto;
      question.limits.max_duration = Seconds{question.limits.max_duration};
      SCOPED_TRACE(Describe(question));
      CheckList(list);
    }
  }

  void CheckList(ListQuestion list) {
    const Question& question = list.question;
    const ListAnswer listed = planner_->List(list).value();
    const Timetable& timetable = *listed.answer.timetable;
    const std::vector<Journey> journeys = AllJourneysOf(listed.list);
    const auto scan = [&](const Search& part) { return std::optional(Scan(timetable, part)); };
    const Search search = PrepareSearch(timetable.schedule(), question, true);
    if (question.restrictions.via.empty()) {
      EXPECT_EQ(
          Describe(timetable, journeys),
          Describe(timetable, AllJourneysOf(ListOptions(timetable, list, search, scan)->list)));
    }
    from_labels_ += listed.answer.engine == Engine::kLabels && journeys.size() > 1 ? 1 : 0;
    EXPECT_LE(listed.list.options.size(), list.count);
    CheckFirst(question, listed.list);
    for (const Journey& journey : journeys) {
      // The oracle knows no walk that is longer than the exact questions allow.
      if (journey.rides.empty() && !oracle::WalkAllTheWay(*model_, question)) continue;
      ASSERT_EQ(oracle::CheckJourney(*model_, timetable, question, journey), absl::OkStatus());
    }
    for (const Option& option : listed.list.options) CheckOption(question, option, journeys);

    std::set<oracle::Outcome> seen;
    for (const Journey& journey : journeys)
      EXPECT_TRUE(seen.insert(oracle::OutcomeOf(journey)).second);
    list.mark = oracle::AsksToArrive(question) ? listed.list.earlier : listed.list.later;
    for (const Journey& journey : AllJourneysOf(planner_->List(list).value().list)) {
      EXPECT_FALSE(seen.contains(oracle::OutcomeOf(journey)));
    }
  }

  static Time FarEnd(const Question& question, const oracle::Outcome& outcome) {
    return oracle::AsksToArrive(question) ? -outcome.departure : outcome.arrival;
  }

  void CheckFirst(const Question& question, const OptionList& list) const {
    const std::vector<oracle::Outcome> exact = oracle::BruteForce(*model_, question);
    ASSERT_EQ(list.options.empty(), exact.empty());
    if (exact.empty()) return;
    const Journey& first = list.options.front().journey;
    const Time shorter = exact[0].arrival - exact[0].departure - first.duration();
    EXPECT_EQ(list.options.front().tags.at(0), OptionTag::kBest);
    EXPECT_LE(FarEnd(question, oracle::OutcomeOf(first)) - FarEnd(question, exact[0]),
              std::max<Time>(5 * kMinute, shorter / 10));
  }

  oracle::Comfort ComfortOf(const Journey& journey) const {
    if (journey.rides.empty()) return {journey.duration()};
    const RoutingStops& stops = planner_->schedule().routing_stops();
    oracle::Comfort comfort{
        journey.duration() -
        static_cast<Seconds>(journey.rides.back().arrival - journey.rides.front().departure)};
    for (size_t i = 1; i < journey.rides.size(); ++i) {
      const Ride& before = journey.rides[i - 1];
      const Ride& ride = journey.rides[i];
      if (ride.stays_seated) continue;
      const auto time = static_cast<Seconds>(ride.departure - before.arrival) - ride.spare.value();
      comfort.walk += oracle::WalkInChange(*model_, stops.PlatformOf(before.to),
                                           stops.PlatformOf(ride.from), time);
      comfort.spare_lacking = std::max(comfort.spare_lacking, 10 * kMinute - *ride.spare);
    }
    return comfort;
  }

  // Whether the exact Pareto set from its own near end holds it.
  bool IsOptimal(Question question, const Journey& journey) const {
    question.time = oracle::AsksToArrive(question) ? journey.arrival : journey.departure;
    question.limits.pareto_slack = kDay;
    question.limits.max_transfers = journey.boardings() - 1;
    const oracle::Outcome outcome = oracle::OutcomeOf(journey);
    return FarEnd(question, oracle::BruteForce(*model_, question).at(0)) ==
           FarEnd(question, outcome);
  }

  void CheckOption(const Question& question, const Option& option,
                   const std::vector<Journey>& all) {
    const Journey& journey = option.journey;
    const oracle::Comfort comfort = ComfortOf(journey);
    for (const Journey& other : all) {
      EXPECT_FALSE(oracle::OutcomeOf(other) != oracle::OutcomeOf(journey) &&
                   other.departure >= journey.departure && other.arrival <= journey.arrival &&
                   other.boardings() <= journey.boardings() &&
                   ComfortOf(other).walk <= comfort.walk);
    }
    if (journey.rides.empty() || !question.restrictions.via.empty()) return;
    const std::optional<Seconds> walk = oracle::WalkAllTheWay(*model_, question);
    if (walk) {
      EXPECT_LT(journey.duration(), *walk);
    }
    // Only the search with the nearer stops can give one that is not optimal.
    if (!IsOptimal(question, journey)) {
      ++with_nearer_stops_;
      return;
    }
    const oracle::Comfort most =
        oracle::MostComfort(*model_, question, oracle::OutcomeOf(journey)).value();
    EXPECT_EQ(comfort.walk, most.walk);
    if (std::ranges::count(model_->feed().change_rules, ChangeType::kTimed, &ChangeRule::type) ==
        0) {
      EXPECT_EQ(comfort.spare_lacking, most.spare_lacking);
    }
    ++by_rides_[std::min(journey.boardings(), 3)];
  }

  std::optional<oracle::Model> model_;
  std::unique_ptr<Planner> planner_;
  int from_labels_ = 0;
  int with_nearer_stops_ = 0;
  std::map<int, int> by_rides_;
};

TEST_P(ListProperty, KeepsToTheRuleAndTheBruteForce) {
  for (int seed = 120 * GetParam(); seed < 120 * (GetParam() + 1) && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    CheckNetwork(seed);
  }
  EXPECT_GT(from_labels_, 50);
  EXPECT_GT(by_rides_[2], 200);
  EXPECT_GT(by_rides_[3], 20);
  EXPECT_LT(with_nearer_stops_, by_rides_[1] / 5);
}

INSTANTIATE_TEST_SUITE_P(Seeds, ListProperty, testing::Range(0, 3));

}  // namespace
}  // namespace hubline
