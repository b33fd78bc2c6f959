#include "core/timetable/timetable.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_join.h"
#include "core/engines/graph/connections.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Feed Line() { return SmallFeed({{"T", "A 08:00, B 08:10/08:12, C 08:20, B 08:30, D 08:40"}}); }

DelayReport Cancel(const std::string& trip) {
  return {.trip_id = trip, .service_date = kTestDate, .action = ReportAction::kCancel};
}

DelayReport Withdraw(const std::string& trip) {
  return {.trip_id = trip, .service_date = kTestDate, .action = ReportAction::kWithdraw};
}

class DelayTest : public testing::Test {
 protected:
  IntervalSet Apply(const DelayReport& report, Time now = At("07:00")) {
    const Delay delay = MatchDelay(timetable_->schedule(), report, {}).value();
    const TimetableUpdate update = timetable_->WithDelays({&delay, 1}, now);
    if (update.timetable) timetable_ = update.timetable;
    return update.changed;
  }

  // Each call's arrival and departure, in minutes after 08:00.
  std::string Minutes() const {
    return absl::StrJoin(timetable_->ExpectedTimes({StartIndex(0), kTestDate}), " ",
                         [](std::string* out, CallTimes times) {
                           absl::StrAppend(out, times.arrival / 60 - 480, "/",
                                           times.departure / 60 - 480);
                         });
  }

  int RunsInConvoys(Date date = kTestDate) const {
    const Time start = ServiceDayStart(date, absl::UTCTimeZone());
    int count = 0;
    for (const auto& day : timetable_->DaysTouching({start + kHour, start + 23 * kHour})) {
      for (const auto& runs : day->patterns) {
        for (const Convoy& convoy : runs->convoys) count += convoy.size();
      }
    }
    return count;
  }

  std::shared_ptr<const Timetable> timetable_ = std::make_shared<Timetable>(BuildSchedule(Line()));
};

TEST_F(DelayTest, HoldsFromADepartureUpToTheNextReport) {
  EXPECT_THAT(Apply(Late("T", 2, 300)).intervals(),
              ElementsAre(Interval{At("08:12"), At("08:45")}));
  EXPECT_EQ(Minutes(), "0/0 10/17 25/25 35/35 45/45");
  Apply(Late("T", 4, 420));
  EXPECT_EQ(Minutes(), "0/0 10/17 25/25 35/37 47/47");
  Apply(Late("T", 2, 0));
  EXPECT_EQ(Minutes(), "0/0 10/12 20/20 30/37 47/47");
}

TEST_F(DelayTest, TrimsEarlierEventsToFitAnEarlyDeparture) {
  Apply(Late("T", 3, -660));
  EXPECT_EQ(Minutes(), "0/0 9/9 9/9 19/19 29/29");
}

TEST_F(DelayTest, TheNewerOfTwoClashingReportsStays) {
  Apply(Late("T", 3, 0));
  Apply(Late("T", 2, 1200));
  EXPECT_EQ(Minutes(), "0/0 10/32 40/40 50/50 60/60");
  Apply(Late("T", 4, 0));
  EXPECT_EQ(Minutes(), "0/0 10/12 20/20 30/30 40/40");
}

TEST_F(DelayTest, LeavesEarlierVersionsAlone) {
  const auto before = timetable_;
  Apply(Late("T", 1, 60));
  EXPECT_EQ(before->ExpectedTimes({StartIndex(0), kTestDate})[0].departure, 8 * kHour);
  EXPECT_EQ(before->sequence(), 0);
  EXPECT_EQ(timetable_->sequence(), 1);
}

TEST_F(DelayTest, IsForgottenTwoDaysAfterItsRun) {
  Apply(Late("T", 1, 60));
  DelayReport later = Late("T", 1, 60);
  later.service_date += 2;
  Apply(later, At("08:41") + 2 * kDay);
  EXPECT_EQ(timetable_->CountDelayedRuns(), 2);
  later.seconds = 120;
  EXPECT_TRUE(Apply(later, At("08:41:01") + 2 * kDay).Around(At("08:00")));
  EXPECT_EQ(timetable_->CountDelayedRuns(), 1);
}

TEST_F(DelayTest, CancellingTakesTheRunOutOfThatDayAlone) {
  Apply(Late("T", 1, 300));
  const auto before = timetable_;
  EXPECT_THAT(Apply(Cancel("T")).intervals(), ElementsAre(Interval{At("08:00"), At("08:45")}));
  EXPECT_EQ(RunsInConvoys(), 0);
  EXPECT_EQ(RunsInConvoys(kTestDate + 1), 1);
  EXPECT_TRUE(timetable_->IsCancelled({StartIndex(0), kTestDate}));
  EXPECT_FALSE(before->IsCancelled({StartIndex(0), kTestDate}));
  EXPECT_EQ(timetable_->CountCancelledRuns(), 1);
}

TEST_F(DelayTest, ACancelledRunKeepsItsDelaysAndComesBackWithoutThem) {
  Apply(Cancel("T"));
  EXPECT_THAT(Apply(Late("T", 2, 300)).intervals(), IsEmpty());
  EXPECT_EQ(Minutes(), "0/0 10/17 25/25 35/35 45/45");
  EXPECT_EQ(RunsInConvoys(), 0);
  EXPECT_EQ(timetable_->CountDelayedRuns(), 1);

  EXPECT_THAT(Apply(Withdraw("T")).intervals(), ElementsAre(Interval{At("08:00"), At("08:40")}));
  EXPECT_EQ(Minutes(), "0/0 10/12 20/20 30/30 40/40");
  EXPECT_EQ(RunsInConvoys(), 1);
  EXPECT_EQ(timetable_->CountDelayedRuns(), 0);
  EXPECT_EQ(timetable_->CountCancelledRuns(), 0);
}

TEST_F(DelayTest, WithdrawingDelaysChangesOnlyTheEventsThatMove) {
  Apply(Late("T", 3, 60));
  Apply(Late("T", 4, 120));
  EXPECT_THAT(Apply(Withdraw("T")).intervals(), ElementsAre(Interval{At("08:20"), At("08:42")}));
  EXPECT_EQ(Minutes(), "0/0 10/12 20/20 30/30 40/40");
}

TEST_F(DelayTest, CancellingOrWithdrawingAgainMakesNoVersion) {
  std::vector<uint64_t> sequences;
  for (const auto& report :
       {Withdraw("T"), Cancel("T"), Cancel("T"), Withdraw("T"), Withdraw("T")}) {
    Apply(report);
    sequences.push_back(timetable_->sequence());
  }
  EXPECT_THAT(sequences, ElementsAre(0, 1, 1, 2, 2));
}

TEST_F(DelayTest, ARunThatComesBackLateInOneBatchChangesItsNewTimes) {
  Apply(Cancel("T"));
  const hubline::Run run{StartIndex(0), kTestDate};
  const Delay batch[] = {{run, {}, ReportAction::kWithdraw}, {run, {1, 600}}};
  EXPECT_THAT(timetable_->WithDelays(batch, At("07:00")).changed.intervals(),
              ElementsAre(Interval{At("08:00"), At("08:50")}));
}

TEST_F(DelayTest, ACancellationIsForgottenLikeADelay) {
  Apply(Cancel("T"));
  DelayReport later = Late("T", 1, 60);
  later.service_date += 3;
  EXPECT_TRUE(Apply(later, At("08:00") + 3 * kDay).Around(At("08:40")));
  EXPECT_EQ(timetable_->CountCancelledRuns(), 0);
  EXPECT_EQ(RunsInConvoys(), 1);
}

TEST(MatchDelay, NamesTheFieldAndValueAtFault) {
  Feed feed = Line();
  Trip shuttle = feed.trips[TripIndex(0)];
  shuttle.id = "F";
  shuttle.frequencies.push_back({9 * kHour, 10 * kHour, 30 * kMinute});
  feed.trips.Add(shuttle);
  const auto schedule = BuildSchedule(feed);
  const auto verdict = [&](const DelayReport& report) {
    return MatchDelay(*schedule, report, {}).status().ToString();
  };
  EXPECT_THAT(verdict(Late("x\n", 1, 0)), HasSubstr("NOT_FOUND: trip_id \"x\\n\""));
  EXPECT_THAT(verdict({"T", Date(2027, 1, 1)}), HasSubstr("NOT_FOUND: service_date 20270101"));
  EXPECT_THAT(verdict(Late("T", 6, 0)), HasSubstr("NOT_FOUND: stop_sequence 6"));
  EXPECT_THAT(verdict({"T", kTestDate, {}, "B"}), HasSubstr("INVALID_ARGUMENT: stop_id \"B\""));
  EXPECT_THAT(verdict({"T", kTestDate, {}, "Z"}), HasSubstr("NOT_FOUND: stop_id \"Z\""));
  EXPECT_THAT(verdict(Late("T", 1, -3601)), HasSubstr("OUT_OF_RANGE: delay -3601s"));
  EXPECT_THAT(verdict(Late("T", 1, 43201)), HasSubstr("OUT_OF_RANGE: delay 43201s"));
  EXPECT_THAT(verdict(Late("F", 1, 0)), HasSubstr("INVALID_ARGUMENT: start_time"));
  EXPECT_THAT(verdict({"F", kTestDate, 10 * kHour}), HasSubstr("NOT_FOUND: start_time 10:00:00"));
  EXPECT_EQ(verdict({"F", kTestDate, 9 * kHour + 1800, "C", 43200}), "OK");
  EXPECT_EQ(verdict(Late("T", 1, -3600)), "OK");
  EXPECT_THAT(verdict(Cancel("F")), HasSubstr("INVALID_ARGUMENT: start_time"));
  EXPECT_THAT(verdict(Withdraw("x")), HasSubstr("NOT_FOUND: trip_id \"x\""));
}

TEST(Schedule, RefusesAFeedThatWouldBreakTheEngines) {
  const auto refusal = [](const Feed& feed) {
    return Schedule::Build(feed, {}).status().ToString();
  };
  EXPECT_THAT(refusal(SmallFeed({{"T", "A 08:10, B 08:00"}})), HasSubstr("goes back in time"));
  EXPECT_THAT(refusal(SmallFeed({{"T", "A 08:10"}})), HasSubstr("fewer than two calls"));
  EXPECT_THAT(refusal(SmallFeed({})), HasSubstr("no trip"));
  Feed endless = Line();
  endless.trips[TripIndex(0)].frequencies.assign(100, {0, 10 * kDay, 1});
  EXPECT_THAT(refusal(endless), HasSubstr("RESOURCE_EXHAUSTED"));
}

TEST(Schedule, FingerprintFollowsTimesAndChangeOptions) {
  const uint64_t original = BuildSchedule(Line())->fingerprint();
  EXPECT_EQ(BuildSchedule(Line())->fingerprint(), original);
  EXPECT_NE(BuildSchedule(Line(), {.min_transfer = 60})->fingerprint(), original);
  Feed moved = Line();
  ++moved.trips[TripIndex(0)].calls[1].arrival;
  EXPECT_NE(BuildSchedule(moved)->fingerprint(), original);
}

TEST(FewConnectionsWithin, GivesAllOrNothing) {
  const Timetable timetable(BuildSchedule(Line()));
  const Interval morning{At("07:00"), At("10:00")};
  EXPECT_EQ(FewConnectionsWithin(timetable, morning, 4).value().hops.size(), 4);
  EXPECT_FALSE(FewConnectionsWithin(timetable, morning, 3));
  EXPECT_FALSE(FewConnectionsWithin(timetable, morning, 0));
}

TEST(ServiceDayStart, IsNoonLessTwelveHoursWhenTheClocksChange) {
  absl::TimeZone zone;
  ASSERT_TRUE(absl::LoadTimeZone("Europe/Berlin", &zone));
  EXPECT_EQ(FormatTime(ServiceDayStart(Date(2026, 3, 29), zone), zone),
            "2026-03-28T23:00:00+01:00");
  EXPECT_EQ(FormatTime(ServiceDayStart(Date(2026, 10, 25), zone), zone),
            "2026-10-25T01:00:00+02:00");
}

TEST(Parsing, TakesOnlyRealDatesAndTimes) {
  EXPECT_EQ(ParseDate("2016-12-03"), Date(2016, 12, 3));
  EXPECT_EQ(ParseDate("20240229"), Date(2024, 2, 29));
  EXPECT_EQ(ParseTimeOfDay("8:05"), 8 * kHour + 300);
  EXPECT_EQ(ParseTimeOfDay("127:00:59"), 127 * kHour + 59);
  for (const char* text : {"", "20230229", "2024-1-1", "2024010x"}) EXPECT_FALSE(ParseDate(text));
  for (const char* text : {"", "8", "8:5", "8:60", "-1:00:00", "8:00:0x", ":00:00"}) {
    EXPECT_FALSE(ParseTimeOfDay(text)) << text;
  }
}

}  // namespace
}  // namespace hubline
