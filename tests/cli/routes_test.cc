// `routes`, `stops --box`, lines, signs and local times.

#include <gmock/gmock.h>

#include "tests/cli/cli_fixture.h"
#include "tests/server/feed_files.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

TEST_F(CliTest, RoutesAreListedOrShownByIdOrName) {
  EXPECT_EQ(Hubline({"routes"}).out, "Bus 7 [bus] (Test)\nTram T1 [tram] (Test)\n");
  EXPECT_EQ(Hubline({"routes", "--modes=tram"}).out, "Tram T1 [tram] (Test)\n");
  for (const char* name : {"tram", "t1"}) {
    EXPECT_EQ(Hubline({"routes", name}).out,
              "Tram T1 [tram] (Test)\nhttps://example.org\n\n"
              "Towards Riverside, 1 trip\n  Abbey [A]\n  Brücke [B]\n");
  }
  EXPECT_THAT(Hubline({"routes", "7"}).out,
              AllOf(HasSubstr("Towards Odd\\x1b[2JSign"), Not(HasSubstr("\x1b"))));
  EXPECT_EQ(Hubline({"routes", "99"}).out, "No route fits.\n");
}

TEST_F(CliTest, LinesComeWithJsonOnRequest) {
  const std::string abbey = "\"__~cH_mcbA";  // How a polyline starts at 48, 11.
  const std::vector<std::vector<std::string>> commands = {
      {"routes"},          {"routes", "tram"}, {"trip", "slow"},
      {"route", "A", "C"}, {"plan", "A", "C"}, {"profile", "A", "C", "--at=8:00"}};
  for (std::vector<std::string> command : commands) {
    command.emplace_back("--json");
    EXPECT_THAT(Hubline(command).out, Not(HasSubstr(abbey))) << command[0];
    command.emplace_back("--lines");
    EXPECT_THAT(Hubline(command).out, HasSubstr(abbey)) << command[0];
  }
  EXPECT_THAT(Hubline({"trip", "slow", "--lines"}).err, HasSubstr("--json"));
}

TEST_F(CliTest, StopsAreListedWithinABox) {
  EXPECT_EQ(Hubline({"stops", "--box=48.15,-10,48.25,12"}).out, "Castle [C]\nWell [W]\n");
  EXPECT_THAT(Hubline({"stops", "--box=48,11"}).err, HasSubstr("is not such as"));
}

TEST_F(CliTest, TimesAndSignsAreThoseOfEachStop) {
  const std::filesystem::path feed = folder.path() / "feed";
  ReplaceInFile(feed / "stops.txt", "stop_lon", "stop_lon,stop_timezone");
  ReplaceInFile(feed / "stops.txt", "48.1,11.0", "48.1,11.0,Pacific/Honolulu");
  ReplaceInFile(feed / "stop_times.txt", "stop_sequence", "stop_sequence,stop_headsign");
  ReplaceInFile(feed / "stop_times.txt", "08:20:00,B,20", "08:20:00,B,20,Castle");
  server =
      ServerProcess::Start({"--gtfs=" + feed.string(), "--now=2026-03-04T07:00:00+01:00"}).value();
  EXPECT_THAT(Hubline({"trip", "slow"}).out,
              StartsWith("Bus 7 towards Old Town (trip slow of 20260304)\n"
                         "  08:00:00+01:00  Abbey [A]\n"
                         "  21:20:00-10:00  Brücke [B]  (from here towards Castle)\n"
                         "  09:00:00+01:00  Castle [C]\n\nTimes are local to each stop."));
  EXPECT_THAT(Hubline({"departures", "B"}).out,
              StartsWith("Tue 2026-03-03\n  21:20:00-10:00  Brücke [B]  Bus 7 towards Castle"));
  EXPECT_THAT(Hubline({"route", "A", "B"}).out,
              StartsWith("Wed 2026-03-04 08:05:00+01:00 to Tue 2026-03-03 21:15:00-10:00, 10m"));
  EXPECT_THAT(Hubline({"departures", "A"}).out, HasSubstr("Times in Europe/Berlin."));
}

TEST_F(CliTest, ValidateCountsShapesAndStrictLetsTheirProblemsPass) {
  const std::filesystem::path feed = folder.path() / "feed";
  ReplaceInFile(feed / "trips.txt", "trip_headsign", "trip_headsign,shape_id");
  ReplaceInFile(feed / "trips.txt", "Riverside", "Riverside,s");
  folder.Write(
      "feed/shapes.txt",
      "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\ns,1,48,11\ns,2,x,11\ns,3,48.1,11\n");
  const ProgramResult result = Hubline({"validate", "--strict", feed.string()});
  EXPECT_THAT(result.out, AllOf(HasSubstr("1, for 1 of 6 trips"), HasSubstr("point dropped")));
  EXPECT_EQ(result.exit_code, 0) << result.err;
}

}  // namespace
}  // namespace hubline
