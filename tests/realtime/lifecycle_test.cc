// How messages follow each other, and how sources and reports share a run.
#include "core/feed/feed_limits.h"
#include "core/realtime/intake.h"
#include "core/realtime/live_sources.h"
#include "core/realtime/settle.h"
#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Lifecycle : public LiveTest {
 protected:
  // Of the first call.
  Time DelayOf(const std::string& trip) const {
    const LiveCall first = Find(trip)->calls.front();
    return first.departure - first.scheduled_departure;
  }

  // Also holds PrepareRealtime to PushRealtime.
  std::string Verdict(const std::string& source, const FeedHeader& header) {
    FeedMessage message{header};
    const auto checked = dispatcher_->PrepareRealtime({source, "", now_}, message);
    const auto pushed = dispatcher_->PushRealtime({source, "", now_}, message);
    EXPECT_EQ(checked.status(), pushed.status());
    if (!pushed.ok()) return pushed.status().ToString();
    EXPECT_EQ(checked.value() == Admission::kIgnore, pushed->outcome.ignored);
    return pushed->outcome.ignored ? "ignored" : "applied";
  }

  FeedHeader Stamped(Time offset) const { return Snapshot({}, now_ + offset).header; }
};

TEST_F(Lifecycle, WhatASnapshotLacksReverts) {
  Push({Declared("T", TripRelationship::kCanceled), Delayed("U", 60), NewRun("N")});
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:20-08:50 N; 09:01-09:41 U");
  Push({});
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:00-08:40 T; 09:00-09:40 U");
}

TEST_F(Lifecycle, AnUpdateIsAWholeStatement) {
  Send(Differential({Updated("T", {AtCall(1, By(60)), Marked(2, CallRelationship::kSkipped)})},
                    now_));
  Send(Differential({Updated("T", {AtCall(5, By(120))})}, now_));
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10, C 08:20, D 08:30, E 08:42");
}

TEST_F(Lifecycle, ADifferentialReplacesAndDeletesByRun) {
  Push({Delayed("T", 60), Delayed("U", 60), NewRun("N"), NewRun("M")});
  Send(Differential({Delayed("U", 120), Delayed("T", 99'999)}, now_));
  EXPECT_EQ(DelayOf("T"), 60);
  EXPECT_EQ(DelayOf("U"), 120);

  FeedMessage deletions = Differential({}, now_);
  deletions.entities = {{.id = "T", .is_deleted = true},
                        {.id = "other", .is_deleted = true, .trip_update = Updated("U", {})},
                        {.id = "other", .is_deleted = true, .trip_update = NewRun("N")},
                        {.id = "unheard of", .is_deleted = true}};
  EXPECT_EQ(Send(deletions), "");
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:00-08:40 T; 08:20-08:50 M; 09:00-09:40 U");
  EXPECT_EQ(dispatcher_->Sources().at(0).updates_held, 1);
}

TEST_F(Lifecycle, OneBadEntityCostsOnlyItself) {
  FeedMessage message = Snapshot({Delayed("X\x1b\xff", 60), Delayed("T", 60), {}}, now_);
  message.entities.push_back({.id = "a vehicle"});
  EXPECT_EQ(Send(message), "X\\x1b\\xff unknown_trip;  malformed");
  EXPECT_EQ(DelayOf("T"), 60);
  EXPECT_EQ(outcome_.counts, (MessageCounts{.entities = 4, .matched = 1, .refused = 2}));
}

TEST_F(Lifecycle, OfTwoUpdatesInAMessageTheNewerOrElseTheLaterCounts) {
  TripUpdate older = Delayed("T", 120);
  EXPECT_EQ(Push({Delayed("T", 60), older}), "T duplicate_update");
  EXPECT_EQ(DelayOf("T"), 120);
  older.timestamp = now_ - 1;
  EXPECT_EQ(Push({Delayed("T", 60), older}), "T duplicate_update");
  EXPECT_EQ(DelayOf("T"), 60);
  EXPECT_EQ(outcome_.counts, (MessageCounts{.entities = 2, .matched = 1, .refused = 1}));
}

TEST_F(Lifecycle, NoSourceErasesAnother) {
  Report(Late("T", 1, 60));
  Push({Delayed("U", 120)}, "one");
  Push({}, "two");
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:01-08:41 T; 09:02-09:42 U");
}

TEST_F(Lifecycle, BetweenFeedsTheNewestUpdateWins) {
  Push({Delayed("T", 60)}, "one");
  TripUpdate other = Delayed("T", 120);
  other.timestamp = now_ - 30;
  Push({other}, "two");
  EXPECT_EQ(DelayOf("T"), 60);
  Push({}, "one");
  EXPECT_EQ(DelayOf("T"), 120);

  other.timestamp = now_ + kDay;  // It counts as no newer than its message.
  Push({other}, "two");
  Push({Delayed("T", 180)}, "one");
  EXPECT_EQ(DelayOf("T"), 180);
}

TEST_F(Lifecycle, EverySourcesClosuresStandBesideTheNewestTimes) {
  Push({Updated("T", {Marked(2, CallRelationship::kSkipped)}),
        Declared("U", TripRelationship::kCanceled)},
       "control");
  ++now_;
  Push({Delayed("T", 60), Delayed("U", 60)}, "vehicles");
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:11 skipped, C 08:21, D 08:31, E 08:41");
  EXPECT_EQ(Calls("U"), "cancelled");
}

TEST_F(Lifecycle, AReportAndAFeedsTimesBothApply) {
  Report(Late("T", 1, 120));
  ++now_;
  Push({Updated("T", {Marked(2, CallRelationship::kSkipped), AtCall(4, By(300))})});
  EXPECT_EQ(Calls("T"), "A 08:00/08:02, B 08:12 skipped, C 08:22, D 08:35, E 08:45");
  Report(Reported(ReportAction::kWithdraw, "T"));
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10 skipped, C 08:20, D 08:35, E 08:45");

  Push({Declared("T", TripRelationship::kCanceled)});
  Report(Late("T", 1, 60));
  EXPECT_EQ(Calls("T"), "cancelled");
}

TEST_F(Lifecycle, WhereAReportAndAFeedCannotBothHoldTheNewerDoes) {
  const TripUpdate on_time_at_c = Updated("T", {AtCall(3, By(0))});
  Report(Late("T", 2, 1200));
  ++now_;
  Push({on_time_at_c});
  EXPECT_EQ(Calls("T"), kOnTime);
  ++now_;
  Report(Late("T", 2, 1200));
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10/08:30, C 08:40, D 08:50, E 09:00");
  ++now_;
  Push({on_time_at_c});
  EXPECT_EQ(Calls("T"), kOnTime);
}

TEST_F(Lifecycle, AReportAndAFeedNeverMakeARideTooQuickTogether) {
  Push({Updated("T", {AtCall(1, By(1500))})});
  Report(Late("T", 3, 60));
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:11, C 08:21, D 08:31, E 08:41");
  ++now_;
  Push({Updated("T", {AtCall(1, By(600))})});
  EXPECT_EQ(Calls("T"), "A 08:10, B 08:20, C 08:30, D 08:40, E 08:50");
}

TEST_F(Lifecycle, AnySourceCanCloseAnAddedRunOrMoveAPlatform) {
  StopTimeUpdate moved = Marked(5, CallRelationship::kNoData);
  moved.assigned_stop_id = "D";
  StopTimeUpdate skipped = AtStop("E", {});
  skipped.relationship = CallRelationship::kSkipped;
  Push({NewRun("N"), NewRun("M")}, "vehicles");
  EXPECT_EQ(Push({Declared("N", TripRelationship::kCanceled), Updated("M", {skipped}),
                  Updated("T", {moved})},
                 "control"),
            "");
  ++now_;
  Push({NewRun("N"), NewRun("M"), Delayed("T", 60)}, "vehicles");
  const Checkpoint saved = dispatcher_->Save();
  Serve(TwoTrips());
  ASSERT_TRUE(dispatcher_->Restore(saved).ok());
  EXPECT_EQ(Calls("N"), "none");
  EXPECT_EQ(Calls("M"), "A 08:20, E 08:50 skipped");
  EXPECT_EQ(Calls("T"), "A 08:01, B 08:11, C 08:21, D 08:31, D 08:41");
  ASSERT_TRUE(dispatcher_->ExpireSource("control", now_).ok());
  EXPECT_EQ(Calls("M"), "A 08:20, E 08:50 skipped");
  Push({}, "control");
  EXPECT_EQ(Calls("N"), "A 08:20, E 08:50");
}

TEST_F(Lifecycle, ADocumentThatMayBeCutShortWithdrawsOnlyWhatStaysMissing) {
  channel_ = Channel::kOpenEndedPoll;
  Push({Delayed("T", 60), Declared("U", TripRelationship::kCanceled)});
  now_ += 5 * kMinute;
  Push({Delayed("T", 120)});
  EXPECT_EQ(DelayOf("T"), 120);
  EXPECT_EQ(Calls("U"), "cancelled");
  now_ += 15;
  Push({Delayed("T", 120)});
  EXPECT_NE(Calls("U"), "cancelled");
}

TEST_F(Lifecycle, APushOfOnlyVehiclesOrAlertsLeavesTripUpdatesButAPolledOneDoesNot) {
  FeedMessage vehicles = Snapshot({}, now_);
  vehicles.entities.push_back({.id = "a vehicle"});
  Push({Delayed("T", 60)});
  Send(vehicles);
  EXPECT_EQ(DelayOf("T"), 60);
  channel_ = Channel::kPoll;
  Send(vehicles);
  EXPECT_EQ(DelayOf("T"), 0);
}

TEST_F(Lifecycle, OrderCountsForEachRun) {
  Send(Differential({Delayed("T", 60)}, now_));
  EXPECT_EQ(
      Send(Differential({Delayed("T", 120), Declared("U", TripRelationship::kCanceled)}, now_ - 1)),
      "T outdated");
  EXPECT_EQ(DelayOf("T"), 60);
  EXPECT_EQ(Calls("U"), "cancelled");

  FeedMessage deletion = Differential({}, now_);
  deletion.entities = {{.id = "U", .is_deleted = true}};
  Send(deletion);
  Send(Differential({Delayed("U", 60)}, now_ - 1));
  EXPECT_TRUE(outcome_.ignored);
  EXPECT_EQ(DelayOf("U"), 0);
}

TEST_F(Lifecycle, ClosuresOutlastTheirSourceUntilTheRunIsOver) {
  Push({Updated("T", {AtCall(1, By(60)), Marked(2, CallRelationship::kSkipped)}),
        Declared("U", TripRelationship::kCanceled), NewRun("N")});
  ASSERT_TRUE(dispatcher_->ExpireSource("feed", now_).ok());
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10 skipped, C 08:20, D 08:30, E 08:40");
  EXPECT_EQ(Calls("U"), "cancelled");
  EXPECT_EQ(Calls("N"), "none");
  now_ = At("13:00");
  Push({}, "other");
  EXPECT_EQ(dispatcher_->Sources().at(0).updates_held, 0);
}

TEST_F(Lifecycle, ASourceWhoseClockWasSetBackIsHeardOnceItHasExpired) {
  Push({Delayed("T", 60)});
  EXPECT_EQ(Verdict("feed", Stamped(-kHour)), "ignored");
  ASSERT_TRUE(dispatcher_->ExpireSource("feed", now_).ok());
  Send(Snapshot({Delayed("T", 120)}, now_ - kHour));
  EXPECT_EQ(DelayOf("T"), 120);
}

TEST_F(Lifecycle, AnOlderSnapshotIsIgnored) {
  Push({Delayed("T", 300)});
  const std::vector<SourceStatus> before = dispatcher_->Sources();
  EXPECT_EQ(Verdict("feed", Stamped(-1)), "ignored");
  EXPECT_EQ(DelayOf("T"), 300);
  EXPECT_EQ(dispatcher_->Sources(), before);
  EXPECT_EQ(Verdict("other", Stamped(-1)), "applied");
  EXPECT_EQ(Verdict("feed", Stamped(0)), "applied");
}

TEST_F(Lifecycle, ATimestampInTheFutureCannotLockASourceOut) {
  EXPECT_THAT(Verdict("feed", Stamped(301)), HasSubstr("OUT_OF_RANGE"));
  EXPECT_THAT(Verdict("feed", Stamped(999 * now_)), HasSubstr("should be in seconds"));
  EXPECT_THAT(dispatcher_->Sources(), IsEmpty());
  EXPECT_EQ(Verdict("feed", Stamped(300)), "applied");
  now_ -= kHour;  // The server's clock was wrong.
  EXPECT_EQ(Verdict("feed", Stamped(0)), "applied");
}

TEST_F(Lifecycle, ABadNameOrHeaderIsRefusedWhole) {
  EXPECT_THAT(Verdict("", {}), HasSubstr("INVALID_ARGUMENT: source \"\""));
  EXPECT_THAT(Verdict("a b", {}), HasSubstr("INVALID_ARGUMENT: source \"a b\""));
  EXPECT_THAT(Verdict(std::string(65, 'a'), {}), HasSubstr("1 to 64"));
  EXPECT_THAT(Verdict("feed", {.incrementality = static_cast<Incrementality>(2)}),
              HasSubstr("incrementality 2"));
  EXPECT_THAT(Verdict("feed", {.timestamp = 5}), HasSubstr("timestamp 5"));
  EXPECT_EQ(Verdict("feed", {}), "applied");
  EXPECT_EQ(dispatcher_->Sources().at(0).timestamp, now_);
}

TEST_F(Lifecycle, AnExpiredSourceShowsAndGivesNoTimesUntilItsNextMessage) {
  EXPECT_TRUE(absl::IsNotFound(dispatcher_->ExpireSource("feed", now_).status()));
  Push({Delayed("T", 60)});
  Push({Delayed("U", 60)}, "other");
  EXPECT_EQ(dispatcher_->ExpireSource("feed", now_).value(), 3);
  EXPECT_EQ(Ask("profile A E 07:30 10:00"), "08:00-08:40 T; 09:01-09:41 U");
  EXPECT_TRUE(dispatcher_->Sources().at(0).expired);
  EXPECT_EQ(dispatcher_->Sources().at(0).updates_held, 0);
  Push({Delayed("T", 60)});
  EXPECT_FALSE(dispatcher_->Sources().at(0).expired);
  EXPECT_EQ(DelayOf("T"), 60);
}

TEST_F(Lifecycle, TheStatusShowsAgeMatchRateAndVersionMismatch) {
  Feed feed = TwoTrips();
  feed.parts = {{.version = "spring"}};
  Serve(feed);
  FeedMessage message = Snapshot({Delayed("T", 60), Delayed("X", 60)}, now_ - 20);
  message.header.feed_version = "winter";
  Send(message);
  EXPECT_THAT(dispatcher_->Sources(),
              ElementsAre(SourceStatus{.name = "feed",
                                       .timestamp = now_ - 20,
                                       .received_at = now_,
                                       .feed_version = "winter",
                                       .counts = {.entities = 2, .matched = 1, .refused = 1},
                                       .updates_replaced_at = now_ - 20,
                                       .version_mismatch = true,
                                       .updates_held = 1}));
  EXPECT_EQ(outcome_.counts.match_rate(), 0.5);

  feed.parts = {{.version = "winter"}};
  ASSERT_TRUE(dispatcher_->ReplaceSchedule(BuildSchedule(feed)).ok());
  EXPECT_FALSE(dispatcher_->Sources().at(0).version_mismatch);
}

TEST_F(Lifecycle, AFinishedRunIsDroppedByTheNextUpdateOfAnyKind) {
  Send(Differential({Delayed("T", 60), NewRun("N"), Delayed("U", 60)}, now_));
  const auto held_at = [&](const std::string& time) {
    now_ = At(time);
    Push({}, "other");
    return dispatcher_->Sources().at(0).updates_held;
  };
  EXPECT_EQ(held_at("11:41:00"), 3);
  EXPECT_EQ(held_at("11:41:01"), 2);
  EXPECT_EQ(Calls("T"), kOnTime);
  EXPECT_EQ(held_at("11:50:01"), 1);
  EXPECT_EQ(timetable()->CountAddedRuns(), 0);

  now_ = At("12:41:01");
  Report(Late("T", 1, 0));
  EXPECT_EQ(dispatcher_->Sources().at(0).updates_held, 0);
  EXPECT_EQ(timetable()->CountDelayedRuns(), 0);
}

TEST_F(Lifecycle, ARepeatedSnapshotMakesNoNewVersion) {
  Push({Delayed("T", 60), NewRun("N")});
  const std::shared_ptr<const Timetable> before = timetable();
  now_ += 30;
  Push({NewRun("N"), Updated("T", {AtCall(1, Due("08:01"))})});
  EXPECT_EQ(timetable(), before);
}

TEST_F(Lifecycle, EveryProblemIsCountedAndRefusalsAreListedFirst) {
  std::vector<TripUpdate> updates(kMostProblemsListed + 1, Delayed("X", 60));
  updates.front() = Updated("T", {});
  Push(updates);
  EXPECT_EQ(outcome_.problems.size(), kMostProblemsListed);
  EXPECT_EQ(outcome_.problems.back().reason, UpdateReason::kUnknownTrip);
  EXPECT_EQ(outcome_.problem_counts.at(UpdateReason::kUnknownTrip), kMostProblemsListed);
  EXPECT_EQ(outcome_.problem_counts.at(UpdateReason::kNothingStated), 1);
}

TEST_F(Lifecycle, AnOversizedUpdateIsRefused) {
  TripUpdate wordy = Delayed("U", 60);
  wordy.properties.headsign.assign(kLongestRealtimeText + 1, 'x');
  EXPECT_EQ(Push({Updated("T", std::vector(kMostCallsPerTrip + 1, AtCall(1, By(0)))), wordy}),
            "T over_limit; U over_limit");
}

TEST(StaleTime, HoldsOnlyTheEventsThatASnapshotMoves) {
  const auto schedule = BuildSchedule(TwoTrips());
  const Time now = At("07:00");
  LiveSources sources(schedule, {});
  auto timetable = std::make_shared<const Timetable>(schedule);
  const auto stale_after = [&](std::vector<TripUpdate> updates) {
    EXPECT_TRUE(sources.Push({"feed", "", now}, Snapshot(std::move(updates), now)).ok());
    const TimetableUpdate update = timetable->With(sources.TakeChanges(), now);
    if (update.timetable) timetable = update.timetable;
    return update.changed.intervals();
  };
  EXPECT_THAT(stale_after({Delayed("T", 0)}), IsEmpty());
  EXPECT_THAT(stale_after({Delayed("T", 60), Delayed("U", 60)}),
              ElementsAre(Interval{At("08:00"), At("08:41")}, Interval{At("09:00"), At("09:41")}));
  EXPECT_THAT(
      stale_after({Delayed("T", 60), Updated("U", {AtCall(1, By(60)), AtCall(4, By(120))})}),
      ElementsAre(Interval{At("09:31"), At("09:42")}));
}

TEST(Settling, ASmallMessageTouchesOnlyItsOwnRuns) {
  const auto schedule = BuildSchedule(TwoTrips());
  const FeedScope scope(*schedule, {}, {});
  const Time now = At("07:00");
  SourceState state({});
  const auto settled_after = [&](const FeedMessage& message) {
    TakeMessage(scope, message, {"feed", "", now}, now, {}, state);
    std::set<RunKey> changed;
    state.TakeChangedRuns(changed);
    return SettleRuns(std::vector<const SourceState*>{&state}, changed).size();
  };
  EXPECT_EQ(settled_after(Snapshot({Delayed("T", 60), Delayed("U", 60), NewRun("N")}, now)), 3);
  EXPECT_EQ(settled_after(Differential({Delayed("T", 120)}, now)), 1);
}

TEST(LimitsOfSources, RefuseOnlyWhatIsTooMuch) {
  const auto schedule = BuildSchedule(TwoTrips());
  const Time now = At("07:00");
  const FeedMessage message =
      Snapshot({Delayed("T", 60), NewRun("N"), Delayed("U", 60), NewRun("M")}, now);
  const auto refusal = [&](SourceLimits limits) {
    const auto outcome = LiveSources(schedule, {}, limits).Push({"feed", "", now}, message).value();
    EXPECT_EQ(outcome.counts.matched, 3);
    return outcome.problems.at(0).trip_id + ": " + outcome.problems.at(0).detail;
  };
  EXPECT_EQ(refusal({.updates = 3}), "M: a source may have at most 3 updates in force");
  EXPECT_EQ(refusal({.added_runs = 1}), "M: a source may have at most 1 added runs in force");
  EXPECT_EQ(refusal({.calls = 11}), "U: a source may have at most 11 calls in force");
}

TEST(LimitsOfSources, ANewSourceTakesThePlaceOfAnExpiredOne) {
  LiveSources sources(BuildSchedule(TwoTrips()), {}, {.sources = 2});
  const auto push = [&](const char* name) { return sources.Push({name, "", At("07:00")}, {}); };
  EXPECT_TRUE(push("a").ok());
  EXPECT_TRUE(push("b").ok());
  EXPECT_TRUE(absl::IsResourceExhausted(push("c").status()));
  EXPECT_TRUE(sources.Expire("b").ok());
  EXPECT_TRUE(push("c").ok());
  EXPECT_THAT(sources.Statuses(), ElementsAre(testing::Field(&SourceStatus::name, "a"),
                                              testing::Field(&SourceStatus::name, "c")));
}

}  // namespace
}  // namespace hubline
