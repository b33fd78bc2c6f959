#include <gmock/gmock.h>

#include "absl/strings/str_split.h"
#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

constexpr char kDelayHeader[] = "trip_id,service_date,stop_sequence,delay_seconds\n";

TEST_F(CliTest, DelayByFlagsShowsInTheItinerary) {
  const ProgramResult result = Hubline(
      {"delay", "--trip=second", "--date=20260304", "--stop_sequence=10", "--delay=5m", "--wait"});
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_THAT(result.out, StartsWith("Accepted 1 delay; the timetable is at version 1 of"));
  EXPECT_THAT(Hubline({"route", "A", "C"}).out,
              AllOf(HasSubstr("08:27:00  Brücke [B]  (5m late, scheduled 08:22:00)\n"),
                    HasSubstr("08:45:00  Castle [C]  (5m late, scheduled 08:40:00)\n"),
                    HasSubstr("Answered by labels from version 1")));
  EXPECT_THAT(Hubline({"status"}).out, HasSubstr("1 delayed run, 0 cancelled runs\n"));
}

TEST_F(CliTest, DelayMayBeEarlyAndNameItsStop) {
  EXPECT_EQ(Hubline({"delay", "--trip=second", "--date=2026-03-04", "--start_time=8:22", "--stop=B",
                     "--delay", "-90s"})
                .err,
            "");
  EXPECT_THAT(Hubline({"route", "A", "C"}).out,
              HasSubstr("08:38:30  Castle [C]  (1m30s early, scheduled 08:40:00)\n"));
}

TEST_F(CliTest, DelayCancelsAndWithdrawsByFlags) {
  EXPECT_THAT(Hubline({"delay", "--trip=second", "--date=20260304", "--cancel"}).out,
              StartsWith("Accepted 1 cancellation; the timetable is at version 1 of"));
  EXPECT_EQ(ArrivalAtC(), "09:00:00");
  EXPECT_THAT(Hubline({"status"}).out, HasSubstr("0 delayed runs, 1 cancelled run\n"));
  EXPECT_THAT(Hubline({"delay", "--trip=second", "--date=20260304", "--withdraw"}).out,
              StartsWith("Accepted 1 withdrawal; the timetable is at version 2 of"));
  EXPECT_EQ(ArrivalAtC(), "08:40:00");
}

TEST_F(CliTest, DelaySkipsAStopByFlagsOrFromAFile) {
  EXPECT_THAT(Hubline({"delay", "--trip=second", "--date=20260304", "--stop=B", "--skip"}).out,
              StartsWith("Accepted 1 skipped stop; "));
  EXPECT_EQ(ArrivalAtC(), "09:00:00");
  const ProgramResult result = Hubline({"delay", "--file=-"},
                                       "trip_id,service_date,stop_sequence,delay_seconds,action\n"
                                       "slow,20260304,20,,skip\n"
                                       "slow,20260304,30,60,skip\n"
                                       "slow,20260304,,,skip\n");
  EXPECT_THAT(result.err, AllOf(HasSubstr(R"(:3: delay_seconds "60" is not blank)"),
                                HasSubstr(":4: stop_sequence or stop_id is missing")));
  EXPECT_THAT(Hubline({"route", "A", "C", "--calls"}).out,
              HasSubstr("| 08:20:00  Brücke [B]  (skipped)\n"));
}

TEST_F(CliTest, ItineraryTellsOnTimeFromScheduledAndCanIgnoreReports) {
  Hubline({"delay", "--trip=first", "--date=20260304", "--stop=A", "--delay=0s"});
  Hubline({"delay", "--trip=second", "--date=20260304", "--stop=B", "--delay=5m"});
  EXPECT_THAT(Hubline({"route", "A", "C"}).out, HasSubstr("08:05:00  Abbey [A]  (on time)\n"));
  EXPECT_THAT(Hubline({"route", "A", "C", "--schedule_only"}).out,
              AllOf(HasSubstr("08:05:00  Abbey [A]\n"), HasSubstr("08:40:00  Castle [C]\n"),
                    HasSubstr("from version 0 of")));
}

TEST_F(CliTest, DelayReadsEachRowsAction) {
  const ProgramResult result = Hubline({"delay", "--file=-"},
                                       "trip_id,service_date,stop_sequence,delay_seconds,action\n"
                                       "second,20260304,,,Cancel\n"
                                       "slow,20260304,10,600,delay\n"
                                       "slow,20260304,,,withdraw\n"
                                       "slow,20260304,20,60,\n"
                                       "slow,20260304,20,,cancel\n"
                                       "slow,20260304,,60,withdraw\n"
                                       "slow,20260304,20,120,hold\n");
  EXPECT_THAT(result.out, StartsWith("Accepted 4 reports;"));
  const std::vector<std::string> lines = absl::StrSplit(result.err, '\n', absl::SkipEmpty());
  EXPECT_THAT(lines,
              ElementsAre(HasSubstr(R"(:6: stop_sequence "20" must be blank)"),
                          HasSubstr(R"(:7: delay_seconds "60" must be blank)"),
                          HasSubstr(R"(:8: action "hold" is not delay, skip, cancel or withdraw)"),
                          "hubline: refused 3 of 7 reports"));
  EXPECT_EQ(ArrivalAtC(), "09:01:00");
}

TEST_F(CliTest, AFileOfCancellationsNeedsNoDelayColumns) {
  const ProgramResult bare =
      Hubline({"delay", "--file=-"}, "trip_id,service_date\nsecond,20260304\n");
  EXPECT_THAT(bare.err, HasSubstr(R"(no column "delay_seconds" or "action")"));
  const ProgramResult result =
      Hubline({"delay", "--file=-"}, "trip_id,service_date,action\nsecond,20260304,cancel\n");
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_EQ(ArrivalAtC(), "09:00:00");
}

TEST_F(CliTest, ARefusedDelayFailsAndChangesNothing) {
  const ProgramResult result = Hubline(
      {"delay", "--trip=second", "--date=20260304", "--stop=B", "--start_time=8:23", "--delay=5m"});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err, HasSubstr("08:23:00"));
  EXPECT_EQ(ArrivalAtC(), "08:40:00");
}

TEST_F(CliTest, DelayListsEachRefusedRowAndAppliesTheRest) {
  const std::string file = folder.Write("delays.csv", std::string(kDelayHeader) +
                                                          "second,04/03/2026,10,60\n"
                                                          "ghost,20260304,10,60\n"
                                                          "second,20260304,10,120\n"
                                                          "second,20260304,4294967306,60\n"
                                                          "second,20260304,10,1.5\n"
                                                          "second,20260304,10,\n"
                                                          "second,20260304,10,86400\n");
  const ProgramResult result = Hubline({"delay", "--file=" + file});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(result.out, StartsWith("Accepted 1 delay;"));
  const std::vector<std::string> lines = absl::StrSplit(result.err, '\n', absl::SkipEmpty());
  EXPECT_THAT(lines, ElementsAre(HasSubstr(file + R"(:2: service_date "04/03/2026")"),
                                 AllOf(HasSubstr(file + ":3: "), HasSubstr("ghost")),
                                 HasSubstr(file + R"(:5: stop_sequence "4294967306")"),
                                 HasSubstr(file + R"(:6: delay_seconds "1.5")"),
                                 HasSubstr(file + ":7: delay_seconds is missing"),
                                 HasSubstr(file + ":8: "), "hubline: refused 6 of 7 delays"));
  EXPECT_EQ(ArrivalAtC(), "08:42:00");
}

TEST_F(CliTest, DelaySendsMoreRowsThanOneCallTakes) {
  std::string rows = kDelayHeader;
  for (int i = 0; i < 50'001; ++i) rows += "second,20260304,10,60\n";
  rows += "ghost,20260304,10,60\nsecond,20260304,10,180\n";
  const ProgramResult result = Hubline({"delay", "--file=-", "--wait"}, rows);
  EXPECT_THAT(result.out, StartsWith("Accepted 50002 delays;"));
  EXPECT_THAT(result.err, StartsWith("hubline: standard input:50003: "));
  EXPECT_EQ(ArrivalAtC(), "08:43:00");
}

TEST_F(CliTest, DelayReadsAFileAsASpreadsheetSavesIt) {
  const ProgramResult result = Hubline({"delay", "--file", "-"},
                                       "Delay Seconds;Trip ID;Service_Date;Stop ID;Start Time\r\n"
                                       "240.0;second;20260304.0;B;8:22\r\n");
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_EQ(ArrivalAtC(), "08:44:00");
}

TEST_F(CliTest, DelayNeedsItsColumnsButNoRows) {
  const ProgramResult empty = Hubline({"delay", "--file=-"}, kDelayHeader);
  EXPECT_EQ(empty.exit_code, 0) << empty.err;
  EXPECT_THAT(empty.out, StartsWith("Accepted 0 delays; the timetable is at version 0"));

  const ProgramResult no_call =
      Hubline({"delay", "--file=-"}, "trip_id,service_date,delay_seconds\nsecond,20260304,60\n");
  EXPECT_EQ(no_call.exit_code, 1);
  EXPECT_THAT(no_call.err, HasSubstr(R"(no column "stop_sequence" or "stop_id")"));
}

TEST_F(CliTest, DelayFileMayHaveATitleAndDatesWithSlashes) {
  const ProgramResult result = Hubline({"delay", "--file=-"},
                                       "Delays of the morning\n"
                                       "trip_id,service_date,stop_sequence,delay_seconds\n"
                                       "second,2026/03/04,10,120\n");
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_EQ(ArrivalAtC(), "08:42:00");
}

}  // namespace
}  // namespace hubline
