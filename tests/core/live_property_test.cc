// What a timetable says about its runs equals the model, under random updates.
#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "absl/strings/str_cat.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_network.h"

namespace hubline {
namespace {

// As text, so that a failure shows what differs.
std::string Spell(const LiveRun& run) {
  std::string text =
      absl::StrCat(std::string(run.trip_id), " start ", run.start_time.value_or(-1), " route ",
                   run.route.value(), " to ", std::string(run.headsign), " named ",
                   std::string(run.short_name), run.headway_based ? " by headway" : "",
                   run.added ? " added" : "", " status ", static_cast<int>(run.status));
  absl::StrAppend(&text, run.trip ? " of a trip" : "", " wheelchair ",
                  static_cast<int>(run.wheelchair), " bikes ", static_cast<int>(run.bikes));
  for (const LiveCall& call : run.calls) {
    absl::StrAppend(&text, "\n", call.sequence, " at ", call.stop.value(), " due ",
                    call.scheduled_arrival, "/", call.scheduled_departure, " expected ",
                    call.arrival, call.arrival_predicted ? "*/" : "/", call.departure,
                    call.departure_predicted ? "*" : "", " rules ", static_cast<int>(call.pickup),
                    static_cast<int>(call.drop_off), call.skipped ? " skipped" : "");
  }
  return text;
}

void ExpectSameAddedRuns(const Timetable& timetable, const oracle::Model& model) {
  EXPECT_EQ(timetable.CountAddedRuns(), model.added_runs().size());
  for (const auto& [name, added] : model.added_runs()) {
    const std::optional<Run> run = timetable.FindAddedRun(name);
    ASSERT_TRUE(run) << name.trip_id;
    const LiveRun wanted{.trip_id = name.trip_id,
                         .start_time = name.start_time,
                         .route = added.route,
                         .headsign = added.headsign,
                         .short_name = added.short_name,
                         .headway_based = added.trip.has_value(),
                         .added = true,
                         .trip = added.trip,
                         .wheelchair = added.wheelchair,
                         .bikes = added.bikes,
                         .calls = added.calls};
    EXPECT_EQ(Spell(timetable.Describe(*run)), Spell(wanted));
  }
}

void ExpectSameRuns(const Timetable& timetable, const oracle::Model& model,
                    const oracle::RandomNetwork& network) {
  int64_t cancelled = 0;
  for (const oracle::RunName& name : network.runs_of_day) {
    const Run run = RunOf(timetable.schedule(), name);
    const LiveRun wanted = model.Describe(name);
    ASSERT_EQ(Spell(timetable.Describe(run)), Spell(wanted));
    EXPECT_EQ(timetable.IsCancelled(run), wanted.status != RunStatus::kRunning);
    cancelled += wanted.status == RunStatus::kRunning ? 0 : 1;
  }
  EXPECT_EQ(timetable.CountCancelledRuns(), cancelled);
  ExpectSameAddedRuns(timetable, model);
}

// All the predictions and added runs that are in force.
oracle::Update RealtimeState(const oracle::Model& model) {
  return {.predictions = {model.predictions().begin(), model.predictions().end()},
          .added_runs = {model.added_runs().begin(), model.added_runs().end()}};
}

Timetable Updated(const Timetable& timetable, const oracle::Update& update, Time now) {
  const TimetableUpdate next = timetable.With(ChangesOf(timetable.schedule(), update), now);
  return next.timetable ? *next.timetable : timetable;
}

using Check =
    std::function<void(const Timetable&, const oracle::Model&, const oracle::RandomNetwork&)>;

void CheckAfterEachUpdate(const Check& check) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    oracle::Model model(network.feed, network.options);
    Timetable timetable(BuildSchedule(network.feed, network.options));
    std::mt19937_64 random(seed);
    for (int step = 0; step < 15; ++step) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << " step " << step);
      const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/6, random);
      model.Apply(update);
      timetable = Updated(timetable, update, network.now);
      check(timetable, model, network);
      if (testing::Test::HasFailure()) return;
    }
  }
}

TEST(LiveProperty, RunsAreDescribedAsTheModelHasThem) { CheckAfterEachUpdate(ExpectSameRuns); }

TEST(LiveProperty, TheReportsInForceRestoreTheState) {
  size_t reports = 0;
  CheckAfterEachUpdate([&](const Timetable& timetable, oracle::Model model, const auto& network) {
    oracle::Update state = RealtimeState(model);
    state.reports = timetable.ReportsInForce();
    reports += state.reports.size();
    const Timetable restored =
        Updated(Timetable(BuildSchedule(network.feed, network.options)), state, network.now);
    ExpectSameRuns(restored, model, network);

    // Reports that a prediction hid are still in force once that goes.
    state.reports.clear();
    for (auto& [name, prediction] : state.predictions) prediction.reset();
    model.Apply(state);
    ExpectSameRuns(Updated(restored, state, network.now), model, network);
  });
  EXPECT_GT(reports, 1000);
}

TEST(LiveProperty, SayingTheSameAgainChangesNothing) {
  size_t repeated = 0;
  CheckAfterEachUpdate([&](const Timetable& timetable, const auto& model, const auto& network) {
    oracle::Update state = RealtimeState(model);
    state.reports = timetable.ReportsInForce();
    repeated += std::min(state.predictions.size(), state.added_runs.size());
    const TimetableUpdate again =
        timetable.With(ChangesOf(timetable.schedule(), state), network.now);
    EXPECT_EQ(again.timetable, nullptr);
    EXPECT_TRUE(again.changed.intervals().empty());
  });
  EXPECT_GT(repeated, 1000);
}

TEST(LiveProperty, RemovingAllThatWasSaidLeavesTheSchedule) {
  CheckAfterEachUpdate([](const Timetable& timetable, const auto& model, const auto& network) {
    oracle::Update removal = RealtimeState(model);
    for (auto& [name, prediction] : removal.predictions) prediction.reset();
    for (auto& [name, run] : removal.added_runs) run.reset();
    removal.reports = timetable.ReportsInForce();
    for (DelayReport& report : removal.reports) report.action = ReportAction::kWithdraw;
    const Timetable bare = Updated(timetable, removal, network.now);
    ExpectSameRuns(bare, oracle::Model(network.feed, network.options), network);
    EXPECT_EQ(bare.CountDelayedRuns(), 0);
    EXPECT_TRUE(bare.ReportsInForce().empty());
    for (const auto& [name, run] : removal.added_runs) EXPECT_FALSE(bare.FindAddedRun(name));
  });
}

}  // namespace
}  // namespace hubline
