// Labels = scan = brute force while stops and trips are closed and opened, among other updates.
#include <gtest/gtest.h>

#include <random>

#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/brute_force.h"
#include "tests/oracle/random_network.h"

namespace hubline {
namespace {

using TimedClosures = std::vector<std::pair<Closure, Interval>>;

// A period's ends lie at a call's own times or a second off, or else far away.
Interval RandomPeriod(const LiveCall& call, oracle::Dice& dice) {
  const Time first = call.departure + dice.OneOf({0, 1, -10 * kMinute, -kHour, -400 * kDay});
  const Time last = call.arrival + dice.OneOf({-1, 0, 10 * kMinute, 2 * kHour, 400 * kDay});
  return {first, std::max(first, last)};
}

std::pair<Closure, Interval> RandomClosure(const oracle::RandomNetwork& network,
                                           const oracle::Model& model, oracle::Dice& dice) {
  const oracle::RunName name = dice.OneOf(oracle::RunsToPickFrom(network, dice));
  LiveRun run = model.Describe(name);
  if (!model.added_runs().empty() && dice.Percent(25)) {
    const auto& [added_name, added] = *model.added_runs().begin();
    run = {.trip_id = added_name.trip_id, .route = added.route, .calls = added.calls};
  }
  const LiveCall call = dice.OneOf(run.calls);
  Closure closure;
  if (dice.Percent(70)) closure.platform = call.stop;
  if (!closure.platform || dice.Percent(20)) closure.runs.trip_id = run.trip_id;
  if (dice.Percent(30)) closure.runs.route_id = network.feed.routes[run.route].id;
  if (dice.Percent(20)) closure.runs.date = name.date;
  if (dice.Percent(20)) closure.runs.first_start = closure.runs.last_start = name.start_time;
  return {closure, RandomPeriod(call, dice)};
}

std::shared_ptr<const Closures> ClosuresOf(const Schedule& schedule, const TimedClosures& list) {
  Closures::Periods periods;
  for (const auto& [closure, period] : list) periods[closure].Add(period);
  return std::make_shared<Closures>(schedule, std::move(periods));
}

class ClosuresProperty : public testing::TestWithParam<RepairMode> {
 protected:
  void CheckNetwork(uint64_t seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    oracle::Model model(network.feed, network.options);
    const auto planner =
        StartPlanner(BuildSchedule(network.feed, network.options), network.now,
                     {.repair = GetParam(), .max_duration = 3 * kHour, .label_threads = 1});
    std::mt19937_64 random(seed);
    oracle::Dice dice(random);
    TimedClosures closures;
    for (int round = 0; round < 5 && !HasFailure(); ++round) {
      CatchUp(*planner);  // So that labels which a closure should make stale would answer.
      oracle::Update update;
      if (dice.Percent(60)) update = RandomUpdate(network, model, /*most_changes=*/6, random);
      model.Apply(update);
      std::erase_if(closures, [&](const auto& /*closure*/) { return dice.Percent(30); });
      for (int count = dice.Between(0, 3); count > 0; --count) {
        closures.push_back(RandomClosure(network, model, dice));
      }
      model.Close(closures);
      TimetableChanges changes = ChangesOf(planner->schedule(), update);
      changes.closures = ClosuresOf(planner->schedule(), closures);
      planner->Apply(changes);
      for (int i = 0; i < 20; ++i) {
        if (i == 4) CatchUp(*planner);
        CheckQuestion(*planner, model, RandomQuestion(network, random));
      }
    }
  }

  void CheckQuestion(const Planner& planner, const oracle::Model& model, Question question) {
    AdoptDefaults(planner, question.limits);
    const Answer answer = planner.Plan(question).value();
    ASSERT_EQ(CheckAnswer(model, *answer.timetable, question, answer.journeys), absl::OkStatus());
    if (answer.engine == Engine::kScan) return;
    const Search search = PrepareSearch(planner.schedule(), question, /*rides_break_ties=*/true);
    std::vector<Journey> scanned = Scan(*answer.timetable, search);
    AddWalkAlone(search, scanned);
    EXPECT_EQ(CheckAnswer(model, *answer.timetable, question, scanned), absl::OkStatus());

    oracle::Model open = model;
    open.Close({});
    changed_by_closures_ +=
        oracle::BruteForce(open, question) != oracle::BruteForce(model, question);
  }

  int changed_by_closures_ = 0;  // Of the answers from labels.
};

TEST_P(ClosuresProperty, EnginesAgreeWithTheBruteForce) {
  for (uint64_t seed = 0; seed < 80 && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    CheckNetwork(seed);
  }
  EXPECT_GT(changed_by_closures_, 200);
}

INSTANTIATE_TEST_SUITE_P(Repairs, ClosuresProperty,
                         testing::Values(RepairMode::kBatch, RepairMode::kPerDelay));

}  // namespace
}  // namespace hubline
