// Trip updates that agencies published, on the schedules that they were published for.
#include <algorithm>
#include <atomic>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>

#include "core/gtfs/load_feed.h"
#include "core/realtime/live_sources.h"
#include "io/realtime/feed_message.h"
#include "tests/core/checked_planner.h"
#include "tests/realtime/live_checks.h"
#include "tests/realtime/live_fixture.h"
#include "tests/support/real_feeds.h"

namespace hubline {
namespace {

struct Recording {
  std::shared_ptr<const Schedule> schedule;
  std::vector<FeedMessage> messages;  // In order.
};

std::optional<Recording> LoadRecording(const std::string& name) {
  const std::optional<std::filesystem::path> folder = FindRealFeed("../realtime/" + name);
  if (!folder) return std::nullopt;
  Recording recording{BuildSchedule(LoadFeed(*folder / "gtfs.zip").value().feed)};
  for (const auto& entry : std::filesystem::directory_iterator(*folder)) {
    if (entry.path().extension() != ".pb") continue;
    std::ostringstream bytes;
    bytes << std::ifstream(entry.path(), std::ios::binary).rdbuf();
    recording.messages.push_back(DecodeFeedMessage(bytes.str()).value());
  }
  std::ranges::sort(recording.messages, {},
                    [](const FeedMessage& message) { return message.header.timestamp; });
  return recording;
}

Time StampOf(const FeedMessage& message) { return static_cast<Time>(message.header.timestamp); }

// Of all the messages of a recording.
struct Acceptance {
  void Add(const Schedule& schedule, const FeedMessage& message, const MessageOutcome& outcome) {
    for (const FeedEntity& entity : message.entities) {
      if (!entity.trip_update) continue;
      ++updates;
      known += schedule.FindTrip(entity.trip_update->trip.trip_id) ? 1 : 0;
    }
    accepted += outcome.counts.matched;
    for (const UpdateProblem& problem : outcome.problems) {
      examples.try_emplace(problem.reason, problem);
      ++counts[problem.reason];
      if (!IsRefusal(problem.reason) || problem.detail.empty()) continue;
      ++explained;
      known_refused += schedule.FindTrip(problem.trip_id) ? 1 : 0;
    }
  }

  void Print() const {
    std::cout << updates << " updates, " << accepted << " accepted; " << known
              << " with a known trip, " << known - known_refused << " accepted\n";
    for (const auto& [reason, example] : examples) {
      std::cout << "  " << counts.at(reason) << " " << NameOf(reason) << ", such as "
                << example.trip_id << ": " << example.detail << '\n';
    }
  }

  int64_t updates = 0;
  int64_t accepted = 0;
  int64_t explained = 0;
  int64_t known = 0;
  int64_t known_refused = 0;
  std::map<UpdateReason, int64_t> counts;
  std::map<UpdateReason, UpdateProblem> examples;
};

class RecordedFeed : public testing::TestWithParam<std::string> {};

TEST_P(RecordedFeed, NearlyAllUpdatesOfKnownTripsApplyAndTheRestAreExplained) {
  const std::optional<Recording> recording = LoadRecording(GetParam());
  if (!recording) GTEST_SKIP() << "the real feeds are absent";
  LiveSources sources(recording->schedule, {});
  auto timetable = std::make_shared<const Timetable>(recording->schedule);
  Acceptance tally;
  for (const FeedMessage& message : recording->messages) {
    const Time now = StampOf(message);
    tally.Add(*recording->schedule, message, sources.Push({"feed", "", now}, message).value());
    const TimetableUpdate update = timetable->With(sources.TakeChanges(), now);
    if (update.timetable) timetable = update.timetable;
    ASSERT_EQ(CheckLiveDays(*timetable), absl::OkStatus());
  }
  tally.Print();
  EXPECT_EQ(tally.accepted + tally.explained, tally.updates);
  EXPECT_GT(tally.known, tally.updates / 2);
  EXPECT_LE(100 * tally.known_refused, tally.known);
  EXPECT_GT(timetable->CountDelayedRuns(), 0);

  LiveSources restored(recording->schedule, {});
  restored.Restore(sources.Save());
  EXPECT_EQ(timetable->With(restored.TakeChanges(), 0).timetable, nullptr);
  EXPECT_EQ(restored.Statuses(), sources.Statuses());
}

INSTANTIATE_TEST_SUITE_P(Published, RecordedFeed,
                         testing::Values("bart", "halifax", "kingston", "wmata_rail"),
                         [](const auto& test) { return test.param; });

// From one stop of a random trip to one of another, within the half hour.
Question NearQuestion(const Schedule& schedule, QuestionKind kind, Time now,
                      std::mt19937_64& random) {
  const auto served_stop = [&] {
    const Trip& trip = schedule.feed().trips[TripIndex(random() % schedule.feed().trips.size())];
    return trip.calls[random() % trip.calls.size()].stop;
  };
  const Time time = now + static_cast<Time>(random() % (30 * kMinute)) +
                    (kind == QuestionKind::kArriveBy ? kHour : 0);
  return {kind, served_stop(),       served_stop(),
          time, time + 30 * kMinute, {.max_duration = 2 * kHour}};
}

bool RidesOffSchedule(const Answer& answer) {
  return !answer.journeys.empty() &&
         std::ranges::any_of(answer.journeys.front().rides, [&](const Ride& ride) {
           const LiveCall call = answer.timetable->Describe(ride.run).calls[ride.alight_position];
           return call.arrival != call.scheduled_arrival;
         });
}

TEST(Kingston, LabelsEqualTheScanAfterEverySnapshot) {
  const std::optional<Recording> recording = LoadRecording("kingston");
  if (!recording) GTEST_SKIP() << "the real feeds are absent";
  ASSERT_EQ(recording->messages.size(), 103);
  std::atomic<Time> now = StampOf(recording->messages.front());
  const std::unique_ptr<Dispatcher> dispatcher =
      Dispatcher::Start(recording->schedule, {.max_duration = 2 * kHour,
                                              .label_horizon = kHour,
                                              .clock = [&] { return absl::FromUnixSeconds(now); }})
          .value();
  const std::shared_ptr<const Planner> planner = dispatcher->planner();
  std::mt19937_64 random(1);
  int64_t compared = 0;
  for (const FeedMessage& message : recording->messages) {
    SCOPED_TRACE(message.header.timestamp);
    now = StampOf(message);
    ASSERT_TRUE(dispatcher->PushRealtime({"feed", "", now}, message).ok());
    CatchUp(*planner);
    int off_schedule = 0;
    for (int i = 0; i < 100; ++i) {
      const Question question =
          NearQuestion(planner->schedule(), static_cast<QuestionKind>(i % 4), now, random);
      const std::optional<Answer> answer = planner->PlanFromLabels(question);
      if (!answer) continue;
      ExpectScanAgrees(question, *answer);
      ++compared;
      off_schedule += RidesOffSchedule(*answer) ? 1 : 0;
    }
    EXPECT_GT(off_schedule, 20);
    if (HasFailure()) return;
  }
  std::cout << compared << " answers from labels equal the scan's\n";
}

}  // namespace
}  // namespace hubline
