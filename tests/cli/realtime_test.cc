// `realtime push`, `realtime replay` and `watch`, and what `status` shows of sources.

#include <gmock/gmock.h>

#include <algorithm>
#include <string>
#include <vector>

#include "absl/time/clock.h"
#include "clients/cli/format/output.h"
#include "tests/cli/cli_fixture.h"
#include "tests/server/child_process.h"
#include "tests/server/eventually.h"
#include "tests/server/snapshots.h"
#include "tests/support/http_server.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

constexpr int64_t kCliClock = 1'772'604'000;  // Where the fixture's server starts.

TEST_F(CliTest, PushListsTheProblemsAndSucceeds) {
  const std::string file = folder.Write(
      "now.pb", SnapshotBytes(kCliClock, {LateTrip("second", 300), LateTrip("gh\x1b[2Jost", 60)}));
  const ProgramResult result = Hubline({"realtime", "push", "--source=city", file, "--wait"});
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_THAT(result.out, AllOf(StartsWith("refused trip \"gh"), HasSubstr(" as unknown_trip: "),
                                HasSubstr("\nAccepted 1 of 2 trip updates; the timetable is at "),
                                Not(HasSubstr("\x1b"))));
  EXPECT_EQ(ArrivalAtC(), "08:45:00");

  EXPECT_THAT(Hubline({"status"}).out,
              AllOf(HasSubstr("Source     city\n"), ContainsRegex("07:00:00.01:00, .* old\n"),
                    HasSubstr("1 of 2 trip updates; 1 in force\n"), HasSubstr("unknown_trip (1)\n"),
                    HasSubstr("Delay log  none"), Not(HasSubstr("refused trip"))));
  EXPECT_THAT(Hubline({"status", "--problems"}).out, HasSubstr("    refused trip \"gh"));
}

TEST_F(CliTest, PushReadsGzipFromStandardInputAndTellsOfAnOlderMessage) {
  const std::vector<std::string> push = {"realtime", "push", "--source=city", "-"};
  EXPECT_EQ(Hubline(push, Gzip(SnapshotBytes(kCliClock, {CancelledTrip("second")}))).err, "");
  EXPECT_THAT(Hubline(push, SnapshotBytes(kCliClock - 1, {})).out,
              StartsWith("Ignored the message"));
  EXPECT_EQ(ArrivalAtC(), "09:00:00");
  EXPECT_THAT(
      Hubline({"realtime", "push", "--source=city", "--json", "-"}, SnapshotBytes(kCliClock, {}))
          .out,
      HasSubstr(R"("matchRate": 1)"));
  EXPECT_EQ(ArrivalAtC(), "08:40:00");
}

TEST_F(CliTest, PushFailsOnWhatIsNoMessage) {
  const ProgramResult page = Hubline({"realtime", "push", "--source=city", "-"}, "<html>");
  EXPECT_EQ(page.exit_code, 1);
  EXPECT_THAT(page.err, HasSubstr("not a binary GTFS-Realtime message"));
  const std::string absent = folder.path() / "absent.pb";
  EXPECT_THAT(Hubline({"realtime", "push", "--source=city", absent}).err,
              HasSubstr(absent + ": No such file"));
}

TEST_F(CliTest, ReplayGoesByTimestampsAndMayOutrunTheServersClock) {
  folder.Write("tape/a.pb", SnapshotBytes(kCliClock + 1800, {LateTrip("second", 180)}));
  folder.Write("tape/b.pb.gz", Gzip(SnapshotBytes(kCliClock + 900, {LateTrip("ghost", 60)})));
  folder.Write("tape/c.pb", SnapshotBytes(kCliClock, {LateTrip("second", 60)}));
  folder.Write("tape/gtfs.zip", "not a message");
  const std::string tape = folder.path() / "tape";
  const absl::Time start = absl::Now();
  const ProgramResult result = Hubline({"realtime", "replay", tape, "--speed=3600"});
  EXPECT_GE(absl::Now() - start, absl::Milliseconds(500));
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_THAT(
      result.out,
      AllOf(StartsWith("Replayed 3 messages and accepted 2 of 3 trip updates; the timetable "
                       "is at version 3 "),
            HasSubstr("Problems: unknown_trip (1).\n")));
  EXPECT_EQ(ArrivalAtC(), "08:43:00");

  folder.Write("tape/d.pb", "<html>");
  const ProgramResult again = Hubline({"realtime", "replay", tape, "--speed=1e6"});
  EXPECT_EQ(again.exit_code, 1);
  EXPECT_THAT(again.out, AllOf(StartsWith("Replayed 3 messages"), Not(HasSubstr("Ignored"))));
  EXPECT_THAT(again.err, AllOf(HasSubstr("d.pb: not a binary"), HasSubstr("left out 1 unusable")));
}

TEST_F(CliTest, ReplaySaysHowToSetTheClock) {
  folder.Write("tape/a.pb", SnapshotBytes(kCliClock - 86'400, {}));
  const ProgramResult result = Hubline({"realtime", "replay", folder.path() / "tape"});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(result.err, HasSubstr("start the server with --now=2026-03-03T06:00:00"));
  EXPECT_THAT(Hubline({"realtime", "replay", folder.path() / "feed"}).err,
              HasSubstr("no file named *.pb"));
}

TEST(ProgressBarTest, FillsInProportion) {
  EXPECT_EQ(cli::ProgressBar(0, 10), "[--------------------] 0/10");
  EXPECT_EQ(cli::ProgressBar(3, 10), "[######--------------] 3/10");
  EXPECT_EQ(cli::ProgressBar(0, 0), "[####################] 0/0");
}

TEST_F(CliTest, WatchPrintsEachChangeAsItComes) {
  const ChildProcess watching(
      {CliProgram(), "--server=" + server->address(), "watch", "A", "C", "--at=7:55"}, "");
  const auto comes_to_print = [&](const std::string& text) {
    return Eventually([&] { return watching.Out().find(text) != std::string::npos; });
  };
  ASSERT_TRUE(comes_to_print("Version 0: the journey holds.\nWed 2026-03-04 08:05:00 to 08:40:00"))
      << watching.Err();
  Hubline({"delay", "--trip=second", "--date=20260304", "--stop=B", "--delay=2m"});
  EXPECT_TRUE(comes_to_print("08:42:00  Castle [C]  (2m late, scheduled 08:40:00)\n"));
  Hubline({"delay", "--trip=first", "--date=20260304", "--stop=A", "--delay=30m"});
  EXPECT_TRUE(
      comes_to_print("Version 2: trip second cannot be caught at Brücke [B]. Instead:\n"
                     "Wed 2026-03-04 08:00:00 to 08:42:00"))
      << watching.Out();
}

TEST_F(CliTest, WatchEndsWithTheJourneyOrItsTimeout) {
  const ProgramResult past = Hubline({"watch", "A", "C", "--at=2026-03-03 7:55"});
  EXPECT_EQ(past.exit_code, 0) << past.err;
  EXPECT_EQ(past.out, "Version 0: the journey is over.\n");
  const ProgramResult json = Hubline({"watch", "A", "C", "--arrive_by=2026-03-03 9:00", "--json"});
  EXPECT_THAT(json.out, StartsWith(R"({"state":"WATCH_STATE_OVER")"));
  EXPECT_EQ(std::ranges::count(json.out, '\n'), 1);

  EXPECT_EQ(Hubline({"watch", "A", "C", "--timeout=500ms"}).exit_code, 4);
  const ProgramResult none = Hubline({"watch", "A", "Z"});
  EXPECT_EQ(none.exit_code, 1);
  EXPECT_THAT(none.out, StartsWith("No journey: "));
}

}  // namespace
}  // namespace hubline
