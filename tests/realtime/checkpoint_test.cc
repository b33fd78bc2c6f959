// The live state outlasts a process and a schedule, and a log of updates always leads to the same.
#include <atomic>
#include <functional>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/realtime/live_checks.h"
#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

using Carrying = LiveTest;

// Applies one update, and returns all that its sender would be told.
using LogEntry = std::function<std::string(Dispatcher&)>;

// Updates of every kind about TwoTrips, over some weeks, so that runs finish and dates are
// forgotten.
class RandomLog {
 public:
  explicit RandomLog(int seed) : random_(seed) {}

  LogEntry Next() {
    now_ += Below(8) == 0 ? Below(2 * kDay) : Below(kHour);
    const std::string source = absl::StrCat("source", Below(3));
    const int kind = Below(8);
    if (kind < 5) return Message(source);
    if (kind < 7) return Reports();
    return [source, now = now_](Dispatcher& dispatcher) {
      return absl::StrCat(dispatcher.ExpireSource(source, now).value_or(0));
    };
  }

 private:
  int Below(int limit) { return static_cast<int>(random_() % limit); }
  Date NearDate() { return LocalDate(now_, absl::UTCTimeZone()) + Below(3) - 1; }
  std::string TripId() { return Below(2) == 0 ? "T" : "U"; }

  TripUpdate Update() {
    const Date date = NearDate();
    const Time start = ServiceDayStart(date, absl::UTCTimeZone()) + 8 * kHour + Below(kHour);
    const auto relationship = static_cast<TripRelationship>(Below(2) * Below(9));
    TripUpdate update = Declared(Below(5) == 0 ? "N" : TripId(), relationship);
    update.trip.start_date = Below(3) == 0 ? "" : FormatDate(date);
    update.properties = {.trip_id = "copy", .start_date = FormatDate(date), .start_time = "08:30"};
    update.timestamp = now_ - Below(2 * kHour);
    for (const char* stop : {"A", "C", "E"}) {
      const StopTimeEvent event =
          Below(3) == 0 ? By(Below(12 * kHour)) : StopTimeEvent{.time = start + Below(kHour)};
      update.calls.push_back(AtStop(stop, event));
      if (Below(4) == 0) update.calls.back().relationship = static_cast<CallRelationship>(Below(4));
    }
    return update;
  }

  Alert Closing() {
    const auto start = static_cast<uint64_t>(now_ + Below(kDay));
    EntitySelector selector{.stop_id = Below(3) == 0 ? "" : "C"};
    if (Below(2) == 0) selector.trip = Update().trip;
    return {.active_periods = {{start, Below(4) == 0 ? 0 : start + Below(kDay)}},
            .selectors = {selector},
            .effect = kNoServiceEffect};
  }

  LogEntry Message(const std::string& source) {
    FeedMessage message = Snapshot({}, now_ - Below(kHour));
    if (Below(2) == 0) message.header.incrementality = Incrementality::kDifferential;
    for (int count = Below(5); count > 0; --count) {
      FeedEntity entity{.id = absl::StrCat(Below(4)), .is_deleted = Below(6) == 0};
      if (Below(6) > 0) entity.trip_update = Update();
      if (Below(5) == 0) entity.alert = Closing();
      if (Below(5) == 0) entity.vehicle = VehiclePosition{.trip = Update().trip};
      message.entities.push_back(entity);
    }
    return [source, message, now = now_](Dispatcher& dispatcher) {
      const Dispatcher::Pushed pushed = dispatcher.PushRealtime({source, "", now}, message).value();
      std::string told = absl::StrCat(pushed.sequence, pushed.outcome.ignored ? " ignored" : "");
      for (const UpdateProblem& problem : pushed.outcome.problems) told += " " + problem.detail;
      return told;
    };
  }

  LogEntry Reports() {
    std::vector<DelayReport> reports;
    for (int count = 1 + Below(3); count > 0; --count) {
      reports.push_back({.trip_id = TripId(),
                         .service_date = NearDate() + (Below(2) == 0 ? Below(100) : 0),
                         .call = static_cast<uint32_t>(1 + Below(6)),
                         .seconds = Below(12 * kHour),
                         .action = static_cast<ReportAction>(Below(4))});
    }
    return [reports, now = now_](Dispatcher& dispatcher) {
      const DelayReceipt receipt = dispatcher.ReportDelays(reports, now).receipt;
      std::string told = absl::StrCat(receipt.sequence);
      for (const absl::Status& verdict : receipt.verdicts) told += " " + verdict.ToString();
      return told;
    };
  }

  std::mt19937_64 random_;
  Time now_ = At("07:00");
};

void ExpectSameState(const Dispatcher& a, const Dispatcher& b) {
  const Checkpoint saved_a = a.Save();
  const Checkpoint saved_b = b.Save();
  EXPECT_EQ(saved_a.sequence, saved_b.sequence);
  EXPECT_EQ(saved_a.last_updates, saved_b.last_updates);
  EXPECT_EQ(saved_a.sources, saved_b.sources);
  EXPECT_EQ(saved_a.shelves, saved_b.shelves);
  const Closures& closures = a.planner()->timetable()->closures();
  EXPECT_TRUE(closures.DifferenceFrom(b.planner()->timetable()->closures()).empty());
  EXPECT_EQ(a.Sources(), b.Sources());
  EXPECT_EQ(DumpLiveDays(*a.planner()->timetable()), DumpLiveDays(*b.planner()->timetable()));
}

// The replica's clock is months off, and it restarts from its own checkpoint now and then.
void ExpectReplicaKeepsUp(int seed, int updates_per_restart) {
  const auto schedule = BuildSchedule(TwoTrips());
  const auto start_replica = [&] { return StartDispatcher(schedule, At("07:00") + 200 * kDay); };
  const std::unique_ptr<Dispatcher> original = StartDispatcher(schedule, At("07:00"));
  std::unique_ptr<Dispatcher> replica = start_replica();
  RandomLog log(seed);
  for (int step = 1; step <= 360 && !testing::Test::HasFailure(); ++step) {
    SCOPED_TRACE(absl::StrCat("seed ", seed, ", step ", step));
    const LogEntry entry = log.Next();
    EXPECT_EQ(entry(*original), entry(*replica));
    if (step % updates_per_restart == 0) {
      const Checkpoint checkpoint = replica->Save();
      replica = start_replica();
      const ScheduleSwap counts = replica->Restore(checkpoint).value();
      EXPECT_EQ(counts.reports_dropped + counts.trip_updates_dropped, 0);
    }
    ExpectSameState(*original, *replica);
    EXPECT_EQ(CheckLiveDays(*original->planner()->timetable()), absl::OkStatus());
  }
  // Only an update that changes the timetable takes a number, and about half of them do.
  EXPECT_GT(original->Save().sequence, 150);
  EXPECT_GT(original->Save().last_updates.begin()->first, kTestDate + 7);
}

TEST(Replay, LeadsToTheSameStateWhateverTheClockSays) {
  for (int seed = 1; seed <= 3; ++seed) ExpectReplicaKeepsUp(seed, /*updates_per_restart=*/1000);
}

TEST(Replay, GoesOnFromACheckpointAsIfNothingHadHappened) {
  for (int seed = 4; seed <= 8; ++seed) ExpectReplicaKeepsUp(seed, /*updates_per_restart=*/7);
}

TEST_F(Carrying, ACheckpointIsRefusedAfterAnUpdate) {
  Push({});
  EXPECT_TRUE(absl::IsFailedPrecondition(dispatcher_->Restore({}).status()));
  Serve(TwoTrips());
  Report(Late("T", 1, 60));
  EXPECT_TRUE(absl::IsFailedPrecondition(dispatcher_->Restore({}).status()));
}

// U is gone, T is slower, and all indices differ from those of TwoTrips.
Feed NextSchedule() {
  return SmallFeed({{"V", "E 06:00, D 06:30"}, {"T", "A 08:00, B 08:15, E 08:45"}});
}

TEST_F(Carrying, ANewScheduleTakesTheUpdatesThatStillMatch) {
  Push({Updated("T", {AtStop("B", Due("08:17"))}), Delayed("U", 60), NewRun("N")});
  const ScheduleSwap swap = dispatcher_->ReplaceSchedule(BuildSchedule(NextSchedule())).value();
  EXPECT_EQ(swap.trip_updates_kept, 2);
  EXPECT_EQ(swap.trip_updates_dropped, 1);
  EXPECT_EQ(dispatcher_->Sources().at(0).updates_held, 2);
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:00-08:47 T; 08:20-08:50 N");

  Send(Snapshot({}, now_ - 1));
  EXPECT_TRUE(outcome_.ignored);
  Push({});
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:00-08:45 T");
}

TEST_F(Carrying, ACheckpointFitsAnotherSchedule) {
  Push({Delayed("T", 60), Delayed("U", 60)});
  Report(Late("U", 1, 60));
  const Checkpoint checkpoint = dispatcher_->Save();
  Serve(NextSchedule());
  const ScheduleSwap counts = dispatcher_->Restore(checkpoint).value();
  EXPECT_EQ(counts.reports_dropped, 1);
  EXPECT_EQ(counts.trip_updates_dropped, 1);
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:16, E 08:46");
  EXPECT_EQ(timetable()->sequence(), 2);
}

TEST_F(Carrying, AReportFollowsItsStopOrIsDropped) {
  Report(Reported(ReportAction::kSkip, "T", 2));
  Report(Late("T", 3, 60));
  const Feed next = SmallFeed({{"T", "A 08:00, X 08:05, B 08:10, D 08:30, E 08:40"}});
  const ScheduleSwap swap = dispatcher_->ReplaceSchedule(BuildSchedule(next)).value();
  EXPECT_EQ(swap.reports_kept, 1);
  EXPECT_EQ(swap.reports_dropped, 1);
  EXPECT_EQ(Calls("T"), "A 08:00, X 08:05, B 08:10 skipped, D 08:30, E 08:40");
}

TEST_F(Carrying, ACancellationFollowsItsRunAndNotItsId) {
  const Feed renamed = SmallFeed({{"T", "A 09:00, B 09:10, E 09:40"}, {"V", kOnTime}});
  const Feed reused = SmallFeed({{"T", "A 09:00, B 09:10, E 09:40"}});
  for (const bool by_report : {true, false}) {
    Serve(TwoTrips());
    if (by_report) Report(Reported(ReportAction::kCancel, "T"));
    if (!by_report) Push({Declared("T", TripRelationship::kCanceled)});
    ASSERT_TRUE(dispatcher_->ReplaceSchedule(BuildSchedule(renamed)).ok());
    EXPECT_EQ(Calls("V"), "cancelled");
    EXPECT_EQ(Ask("earliest A E 07:30"), "09:00-09:40 T");

    const ScheduleSwap swap = dispatcher_->ReplaceSchedule(BuildSchedule(reused)).value();
    EXPECT_EQ(swap.reports_dropped + swap.trip_updates_dropped, 1);
    EXPECT_EQ(Ask("earliest A E 07:30"), "09:00-09:40 T");
  }
}

TEST_F(Carrying, ACancellationNeverMovesToANeighbourOfItsRun) {
  const std::string next_run = "A 08:04, B 08:14, C 08:24, D 08:34, E 08:44";
  Feed parallel = SmallFeed({{"P", "A 08:00, X 08:20, E 08:40"}});
  AddRoute(parallel, "other", {"P"});
  for (const Feed& next : {SmallFeed({{"T", next_run}}), parallel}) {
    Serve(SmallFeed({{"T", kOnTime}, {"U", next_run}}));
    Report(Reported(ReportAction::kCancel, "T"));
    EXPECT_EQ(dispatcher_->ReplaceSchedule(BuildSchedule(next)).value().reports_dropped, 1);
  }
}

TEST_F(Carrying, NoMessageIsLostDuringSwaps) {
  std::atomic<int> swaps = 0;
  const std::jthread swapper([&] {
    for (; swaps < 20; ++swaps) {
      const auto schedule = BuildSchedule(swaps % 2 == 0 ? NextSchedule() : TwoTrips());
      EXPECT_TRUE(dispatcher_->ReplaceSchedule(schedule).ok());
    }
  });
  for (int i = 0; swaps < 20; ++i) {
    Push({Delayed("T", i % 600)});
    EXPECT_EQ(Find("T")->calls.front().departure, At("08:00") + i % 600);
  }
}

}  // namespace
}  // namespace hubline
