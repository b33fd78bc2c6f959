// Labels = scan on networks too large for the brute force.
#include <gtest/gtest.h>

#include <random>

#include "core/demo/demo_city.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/engines/raptor/scan.h"
#include "core/feed/calendar.h"
#include "core/gtfs/load_feed.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/brute_force.h"
#include "tests/oracle/check_journey.h"
#include "tests/support/real_feeds.h"

namespace hubline {
namespace {

// Delays about a third of the runs that start in the morning peak.
std::vector<DelayReport> MorningDelays(const Schedule& schedule, Date date,
                                       std::mt19937_64& random) {
  std::vector<DelayReport> reports;
  for (const StartIndex start : schedule.starts().indices()) {
    const Trip& trip = schedule.TripOf(start);
    const Seconds time = schedule.StartTime(start);
    if (time < 7 * kHour || time > 9 * kHour || random() % 3 != 0) continue;
    if (!RunsOn(schedule.feed().services[trip.service], date)) continue;
    reports.push_back({trip.id, date, time, trip.calls[random() % trip.calls.size()].sequence,
                       static_cast<int64_t>(random() % 1500) - 120});
  }
  return reports;
}

std::vector<oracle::Outcome> Outcomes(const std::vector<Journey>& journeys) {
  std::vector<oracle::Outcome> outcomes(journeys.size());
  std::ranges::transform(journeys, outcomes.begin(), oracle::OutcomeOf);
  return outcomes;
}

void ExpectLabelsEqualScan(const Feed& feed) {
  const auto schedule = BuildSchedule(feed, {});
  const Date date = BusiestDate(*schedule);
  const Time now = ServiceDayStart(date, schedule->zone()) + 7 * kHour;
  const auto planner =
      StartPlanner(schedule, now, {.max_duration = 3 * kHour, .label_horizon = 3 * kHour});
  oracle::Model model(feed, {});
  std::mt19937_64 random(1);
  CatchUp(*planner);
  const std::vector<DelayReport> reports = MorningDelays(*schedule, date, random);
  for (const DelayReport& report : reports) model.Report(report);
  ASSERT_EQ(planner->ReportDelays(reports).sequence, 1);
  CatchUp(*planner);

  int from_labels = 0;
  for (int i = 0; i < 1000; ++i) {
    const auto kind = static_cast<QuestionKind>(i % 4);
    const Time time = now + static_cast<Time>(random() % kHour) +
                      (kind == QuestionKind::kArriveBy ? 2 * kHour : 0);
    const Question question{kind, StopIndex(random() % feed.stops.size()),
                            StopIndex(random() % feed.stops.size()), time, time + kHour};
    const Answer answer = planner->Plan(question).value();
    if (answer.engine != Engine::kLabels) continue;
    from_labels += answer.journeys.empty() ? 0 : 1;
    const Search search = PrepareSearch(*schedule, question, /*rides_break_ties=*/true);
    std::vector<Journey> scanned = Scan(*answer.timetable, search);
    AddWalkAlone(search, scanned);
    ASSERT_EQ(Outcomes(answer.journeys), Outcomes(scanned)) << Describe(question);
    scanned.insert(scanned.end(), answer.journeys.begin(), answer.journeys.end());
    for (const Journey& journey : scanned) {
      ASSERT_EQ(oracle::CheckJourney(model, *answer.timetable, question, journey),
                absl::OkStatus());
    }
  }
  EXPECT_GT(from_labels, 500);
}

TEST(DemoCity, LabelsEqualTheScanAfterDelays) { ExpectLabelsEqualScan(MakeDemoCity({}).value()); }

class RealFeed : public testing::TestWithParam<std::string> {};

TEST_P(RealFeed, LabelsEqualTheScanAfterDelays) {
  const auto path = FindRealFeed(GetParam() + ".zip");
  if (!path) GTEST_SKIP() << "the real feeds are absent";
  ExpectLabelsEqualScan(LoadFeed(*path).value().feed);
}

INSTANTIATE_TEST_SUITE_P(Published, RealFeed, testing::Values("palermo", "cairns", "nyc_subway"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace hubline
