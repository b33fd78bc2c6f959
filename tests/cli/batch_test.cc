#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

constexpr char kHeader[] =
    "row,kind,from,to,departure,arrival,rides,engine,version,no_journey_reason,error";

std::vector<std::string> Lines(const std::string& text) {
  return absl::StrSplit(text, '\n', absl::SkipEmpty());
}

// A line of output for a journey from A to C on 2026-03-04.
std::string JourneyLine(const std::string& row_and_kind, const std::string& departure,
                        const std::string& arrival, int rides) {
  return absl::StrCat(row_and_kind, ",A,C,2026-03-04T", departure, ":00+01:00,2026-03-04T", arrival,
                      ":00+01:00,", rides, ",labels,0,,");
}

TEST_F(CliTest, BatchAnswersEachKind) {
  const auto file = folder.Write("questions.csv",
                                 "kind,from,to,time,until\n"
                                 "earliest,A,C,2026-03-04T07:55:00+01:00,\n"
                                 "pareto,A,C,2026-03-04T06:55:00Z,\n"
                                 "profile,A,C,7:55,9:00\n"
                                 "arrive_by,A,C,9:30,\n"
                                 "earliest,A,Z,now,\n");
  const ProgramResult result = Hubline({"batch", file});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(
      Lines(result.out),
      ElementsAre(kHeader, JourneyLine("1,earliest", "08:05", "08:40", 2),
                  JourneyLine("2,pareto", "08:05", "08:40", 2),
                  JourneyLine("2,pareto", "08:00", "09:00", 1),
                  JourneyLine("3,profile", "08:05", "08:40", 2),
                  JourneyLine("3,profile", "08:30", "09:30", 1),
                  JourneyLine("4,arrive_by", "08:30", "09:30", 1),
                  AllOf(StartsWith("5,earliest,A,Z,,,,"), EndsWith(",0,destination_not_served,"))));
}

TEST_F(CliTest, BatchReadsAFileAsASpreadsheetSavesIt) {
  const ProgramResult result = Hubline({"batch", "-", "--max_transfers=0"},
                                       "\xEF\xBB\xBFTime;To;From;Kind;Note\r\n"
                                       "\r\n"
                                       "2026-03-04 09:10:00; C ;\"A\";Arrive by;work\r\n");
  EXPECT_THAT(Lines(result.out),
              ElementsAre(kHeader, JourneyLine("1,Arrive by", "08:00", "09:00", 1)));
}

TEST_F(CliTest, BatchSkipsATitleAndReadsDatesWithSlashes) {
  const ProgramResult result =
      Hubline({"batch", "-"},
              "From, To\n\nkind,from,to,time\n"
              "earliest,A,C,2026/03/04 7:55\nearliest,A,C,2026/3/4 7:55\n");
  EXPECT_THAT(Lines(result.out),
              ElementsAre(kHeader, JourneyLine("1,earliest", "08:05", "08:40", 2),
                          JourneyLine("2,earliest", "08:05", "08:40", 2)));
  EXPECT_THAT(result.err, HasSubstr("above the header on line 3"));
}

TEST_F(CliTest, BatchKeepsTheRowsAroundABadOne) {
  const ProgramResult result = Hubline({"batch", "-"},
                                       "kind,from,to,time,until\n"
                                       "soonest,A,C,7:55,\n"
                                       "\n"
                                       "earliest,A,C,teatime,\n"
                                       "earliest,A,nowhere,7:55,\n"
                                       "profile,A,C,7:55,\n"
                                       "earliest,,C,7:55,\n"
                                       "earliest,A,C,7:55,\n");
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(Lines(result.out),
              ElementsAre(kHeader, StartsWith(R"(1,soonest,A,C,,,,,,,"kind ""soonest"" is not)"),
                          AllOf(StartsWith("2,"), HasSubstr("is not a time")),
                          StartsWith("3,earliest,A,nowhere,,,,,,,"),
                          AllOf(StartsWith("4,"), HasSubstr("until")),
                          AllOf(StartsWith("5,"), HasSubstr("is empty")),
                          JourneyLine("6,earliest", "08:05", "08:40", 2)));
  EXPECT_THAT(Lines(result.err),
              ElementsAre(StartsWith(R"(hubline: standard input:2: kind "soonest")"),
                          StartsWith(R"(hubline: standard input:4: time "teatime")"),
                          AllOf(StartsWith("hubline: standard input:5: "), HasSubstr("nowhere")),
                          R"(hubline: standard input:6: a profile needs "until")",
                          R"(hubline: standard input:7: "from" is empty)",
                          "hubline: 5 of 6 questions failed"));
}

TEST_F(CliTest, BatchTakesWholeNamesAndTheFurtherKinds) {
  EXPECT_THAT(Lines(Hubline({"batch", "-"},
                            "kind,from,to,time,until\n"
                            "pareto_arrive_by,abbey,C,8:40,\n"
                            "full_profile,A,C,8:00,8:01\n"
                            "earliest,Abb,C,8:00,\n")
                        .out),
              ElementsAre(kHeader, StartsWith("1,pareto_arrive_by,abbey,C,2026-03-04T08:05:00"),
                          JourneyLine("2,full_profile", "08:00", "09:00", 1),
                          HasSubstr("is only part of a name; give one of these ids: Abbey [A]")));
}

TEST_F(CliTest, BatchWritesNoFormula) {
  EXPECT_THAT(Hubline({"batch", "-"}, "kind,from,to,time\nearliest,=X,C,9:00\n").out,
              HasSubstr("\n1,earliest,'=X,C,2026-03-04T10:00:00+01:00,"));
}

TEST_F(CliTest, BatchNamesAFileThatItCannotUse) {
  const std::pair<std::string, std::string> cases[] = {
      {folder.path() / "absent.csv", "No such file"},
      {folder.path(), "Is a directory"},
      {folder.Write("two_times.csv", "kind,from,to,time,Time\n"), R"("time" twice)"},
      {folder.Write("no_time.csv", "kind,from,to\nearliest,A,C\n"), R"(no column "time")"}};
  for (const auto& [path, reason] : cases) {
    const ProgramResult result = Hubline({"batch", path});
    EXPECT_EQ(result.exit_code, 1);
    EXPECT_EQ(result.out, "");
    EXPECT_THAT(Lines(result.err), ElementsAre(AllOf(HasSubstr(path), HasSubstr(reason))));
  }
}

}  // namespace
}  // namespace hubline
