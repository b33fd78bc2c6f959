// `validate` and `reload`, and what `status` and an itinerary show of feeds.

#include <gmock/gmock.h>

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "io/feeds/feed_source.h"
#include "tests/cli/cli_fixture.h"
#include "tests/server/feed_files.h"
#include "tests/support/http_server.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class ValidateTest : public testing::Test {
 protected:
  ValidateTest() { WriteCliFeed(folder); }

  ProgramResult Validate(std::vector<std::string> flags = {}) const {
    flags.insert(flags.begin(), {CliProgram(), "validate", feed.string()});
    return RunProgram(flags);
  }

  // Lines 2 to 8 of transfers.txt name stops that the feed lacks.
  void AddProblems() const {
    std::string rows = "from_stop_id,to_stop_id,transfer_type\nghost\x1b[2J,A,1\n";
    for (int line = 3; line <= 8; ++line) absl::StrAppend(&rows, "ghost", line, ",A,1\n");
    folder.Write("feed/transfers.txt", rows);
  }

  ScratchFolder folder;
  const std::filesystem::path feed = folder.path() / "feed";
};

TEST_F(ValidateTest, CleanFeedPassesEvenIfStrict) {
  const ProgramResult result = Validate({"--strict"});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(
      result.out,
      AllOf(StartsWith("Feed       feed, from " + feed.string() + "\n"),
            HasSubstr("1 agency, 8 stops, 0 stations, 2 routes, 6 trips, 13 calls\n"),
            HasSubstr("20260101 to 20261231 in Europe/Berlin"), HasSubstr("Problems none\n")));
}

TEST_F(ValidateTest, SaysIfTheFeedDoesNotCoverToday) {
  ReplaceInFile(feed / "calendar.txt", "20260101,20261231", "20000101,20001231");
  EXPECT_THAT(Validate().out, HasSubstr("do not cover today"));
  ReplaceInFile(feed / "calendar.txt", "20001231", "21991231");
  EXPECT_THAT(Validate().out, Not(HasSubstr("do not cover today")));
}

TEST_F(ValidateTest, ProblemsAreGroupedAndFailOnlyIfStrict) {
  AddProblems();
  folder.Write("feed/feed_info.txt", "feed_version\nv\x1b[2J\n");
  const ProgramResult result = Validate();
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_THAT(result.out,
              AllOf(HasSubstr("Problems 7, of 1 kind\n"), HasSubstr(R"(v\x1b[2J)"),
                    ContainsRegex("transfers.txt: .*unknown.* \\(7\\)\n"),
                    ContainsRegex("line 6: .*ghost6.*\n +and 2 more\n"), Not(HasSubstr("\x1b"))));
  EXPECT_THAT(Validate({"--all"}).out, AllOf(HasSubstr("line 8: "), Not(HasSubstr(" more\n"))));

  const ProgramResult strict = Validate({"--strict"});
  EXPECT_EQ(strict.exit_code, 1);
  EXPECT_EQ(strict.out, result.out);
  EXPECT_THAT(strict.err, AllOf(HasSubstr("it has 7; the first: transfers.txt line 2"),
                                Not(HasSubstr("\x1b"))));
  EXPECT_THAT(Validate({"--json"}).out, AllOf(StartsWith("{"), HasSubstr(R"("problems": "7")"),
                                              HasSubstr(R"("line": "6")"), Not(HasSubstr("\x1b"))));
}

TEST_F(ValidateTest, UnusableFeedFailsInOneLineAndInJson) {
  std::filesystem::remove(feed / "stops.txt");
  const ProgramResult result = Validate();
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err, HasSubstr("stops.txt is missing"));
  EXPECT_EQ(std::ranges::count(result.err, '\n'), 1);
  EXPECT_THAT(Validate({"--json"}).out, ContainsRegex(R"("refusal": ".*stops.txt is missing")"));
}

TEST_F(ValidateTest, CatchesWhatOnlyBuildingTheScheduleRefuses) {
  std::string crowd = "stop_lon\n";
  for (int i = 0; i < 3000; ++i) absl::StrAppend(&crowd, "crowd", i, ",Crowd,48.0,11.0\n");
  ReplaceInFile(feed / "stops.txt", "stop_lon\n", crowd);
  const ProgramResult result = Validate();
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(result.out, HasSubstr("3008 stops"));
  EXPECT_THAT(result.err, HasSubstr("footpaths"));
  EXPECT_EQ(Validate({"--walk_radius_m=0"}).exit_code, 0);
  EXPECT_EQ(Validate({"--walk_radius_m=nan"}).exit_code, 2);
}

TEST_F(ValidateTest, ReadsAUrlWithoutShowingItsSecrets) {
  HttpServer host;
  const auto validate = [&](const std::string& flag) {
    const ProgramResult result =
        RunProgram({CliProgram(), "validate", flag, host.Url("/city.zip?key=secret")});
    EXPECT_THAT(result.out + result.err, Not(HasSubstr("secret")));
    return result;
  };
  host.Serve({.body = ZipOf(feed)});
  EXPECT_THAT(validate("--strict").out, AllOf(HasSubstr("city, from http"), HasSubstr("6 trips")));
  EXPECT_EQ(validate("another.zip").exit_code, 2);
  host.Serve({.status = 503});
  EXPECT_EQ(validate("--json").exit_code, 1);
  host.Serve({.fault = HttpFault::kStall});
  EXPECT_EQ(validate("--timeout=100ms").exit_code, 1);
}

TEST(FeedSource, SeesAChangeWhereverATableMayLie) {
  for (const char* file : {"stop_times.txt", "a/b/c/stop_times.csv", "a/feed.zip"}) {
    const ScratchFolder folder;
    folder.Write(file, "old");
    FeedSource source(ParseFeedLocation(folder.path().string()).value(), absl::Seconds(1));
    EXPECT_TRUE(source.Refresh().value());
    EXPECT_FALSE(source.Refresh().value());
    folder.Write(file, "newer");
    EXPECT_TRUE(source.Refresh().value()) << file;
  }
}

TEST_F(CliTest, StatusHoldsTheReportOfValidate) {
  // Both then agree on whether the feed covers today.
  ReplaceInFile(folder.path() / "feed/calendar.txt", "20260101,20261231", "20000101,21991231");
  folder.Write("feed/transfers.txt", "from_stop_id,to_stop_id,transfer_type\nghost,A,1\n");
  EXPECT_EQ(Hubline({"reload"}).exit_code, 0);
  const std::string report = Hubline({"validate", (folder.path() / "feed").string()}).out;
  EXPECT_THAT(report, HasSubstr("ghost"));
  EXPECT_THAT(Hubline({"status"}).out, testing::EndsWith(report));
}

TEST_F(CliTest, ReloadSaysWhatCameOfIt) {
  EXPECT_THAT(Hubline({"reload"}).out, StartsWith("The schedule has not changed; "));
  Hubline({"delay", "--trip=second", "--date=20260304", "--stop=B", "--delay=1m"});
  ReplaceInFile(folder.path() / "feed/stop_times.txt", "08:40:00", "08:42:00");
  EXPECT_THAT(Hubline({"reload"}).out,
              AllOf(StartsWith("Reloaded; "), HasSubstr("Carried over 1 of 1 delay report.\n")));
  EXPECT_EQ(ArrivalAtC(), "08:43:00");

  std::filesystem::remove(folder.path() / "feed/stops.txt");
  const ProgramResult failed = Hubline({"reload"});
  EXPECT_EQ(failed.exit_code, 1);
  EXPECT_THAT(failed.err, AllOf(HasSubstr("the old schedule stays"), HasSubstr("stops.txt")));
  EXPECT_THAT(Hubline({"status"}).out, ContainsRegex("Reload +failed at .*stops.txt is missing"));
}

TEST_F(CliTest, ItineraryShowsStayingSeated) {
  folder.Write("feed/transfers.txt", "from_trip_id,to_trip_id,transfer_type\nfirst,second,4\n");
  EXPECT_EQ(Hubline({"reload"}).exit_code, 0);
  EXPECT_THAT(Hubline({"route", "A", "C"}).out,
              StartsWith(R"(Wed 2026-03-04 08:05:00 to 08:40:00, 35m, 1 ride
  08:05:00  Abbey [A]
            | Tram T1 towards Riverside (trip first of 20260304)
  08:15:00  Brücke [B]
            | Stay on board, 7m
  08:22:00  Brücke [B]
)"));
}

TEST_F(CliTest, TimesBearOffsetsWhereThereAreSeveralZones) {
  const std::filesystem::path west = folder.path() / "west";
  std::filesystem::copy(folder.path() / "feed", west);
  ReplaceInFile(west / "agency.txt", "Europe/Berlin", "Europe/London");
  server = ServerProcess::Start({"--gtfs=" + (folder.path() / "feed").string(),
                                 "--gtfs=" + west.string(), "--now=2026-03-04T07:00:00+01:00"})
               .value();
  EXPECT_THAT(Hubline({"route", "west:N1", "west:N2", "--at=11:30"}).out,
              StartsWith(R"(Wed 2026-03-04 11:00:00+00:00 to 11:10:00+00:00, 10m, 1 ride
  11:00:00+00:00  west:N1
                  | Bus 7 towards west:N2 (trip west:bare of 20260304)
  11:10:00+00:00  west:N2

Times are local to each stop.)"));
}

}  // namespace
}  // namespace hubline
