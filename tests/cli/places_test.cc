// `places`, and names as the places of other commands.

#include <gmock/gmock.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "bench/common/osm_writer.h"
#include "tests/cli/cli_fixture.h"
#include "tests/server/feed_files.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

// Also with A2 across the road from Abbey, a second Castle far from the first, and a map at Abbey.
class CliPlacesTest : public CliTest {
 protected:
  void SetUp() override {
    WriteCliFeed(folder);
    ReplaceInFile(folder.path() / "feed/stops.txt", "Z,Zoo,", "A2,Abbey,48.0002,11.0\nZ,Castle,");
    const std::string map = PbfOf(
        "n1 x11 y48\nn2 x11 y48.002\n"
        "n3 Taddr:housenumber=4,addr:street=Long%20%Lane x11 y48.001\n"
        "n4 Tamenity=pub,name=Abb x11 y48.0015\nn5 Tshop=books,name=Ink%1b%Pot x11 y48.002\n"
        "w1 Thighway=residential,name=Long%20%Lane Nn1,n2\n");
    auto started = ServerProcess::Start({"--gtfs=" + (folder.path() / "feed").string(),
                                         "--osm=" + folder.Write("map.osm.pbf", map).string(),
                                         "--now=2026-03-04T07:00:00+01:00"});
    ASSERT_TRUE(started.ok()) << started.status();
    server = *std::move(started);
    ASSERT_EQ(Hubline({"wait"}).exit_code, 0);
  }
};

TEST_F(CliPlacesTest, TwoSidesOfARoadAreOnePlace) {
  EXPECT_EQ(Hubline({"stops", "abbey"}).out, "Abbey [A, A2] (lines 7, T1)\n");
  EXPECT_THAT(Hubline({"stops", "abbey", "--csv"}).out,
              AllOf(HasSubstr("\nA,"), HasSubstr("\nA2,")));
  const ProgramResult route = Hubline({"route", "Abbey", "B"});
  EXPECT_THAT(route.out, HasSubstr("08:05:00  Abbey [A]"));
  EXPECT_EQ(route.err, "");
  EXPECT_THAT(Hubline({"route", "A", "Castle"}).err,
              HasSubstr("is ambiguous; give one of these ids: Castle [C] (line 7); Castle [Z]"));
}

TEST_F(CliPlacesTest, AGuessIsNamedOrRefused) {
  const ProgramResult route = Hubline({"route", "A", "brukce"});
  EXPECT_EQ(route.exit_code, 0);
  EXPECT_THAT(route.err, HasSubstr(R"(took destination "brukce" to mean Brücke [B])"));
  const ProgramResult reach = Hubline({"reach", "brukce"});
  EXPECT_EQ(reach.exit_code, 1);
  EXPECT_THAT(reach.err, HasSubstr("is only like a name; give one of these ids: Brücke [B]"));
}

TEST_F(CliPlacesTest, AHubWinsOverASmallStopOfItsName) {
  for (const std::string id : {"r1", "r2", "r3", "r4"}) {
    ReplaceInFile(folder.path() / "feed/routes.txt", "tram,a", id + ",a,,3\ntram,a");
    ReplaceInFile(folder.path() / "feed/trips.txt", "tram,daily",
                  absl::StrCat(id, ",daily,", id, ",\ntram,daily"));
    ReplaceInFile(
        folder.path() / "feed/stop_times.txt", "odd,10:00",
        absl::StrCat(id, ",12:00:00,12:00:00,B,1\n", id, ",12:09:00,12:09:00,C,2\nodd,10:00"));
  }
  ASSERT_EQ(Hubline({"reload"}).exit_code, 0);
  EXPECT_THAT(Hubline({"route", "A", "Castle"}).err, HasSubstr("to mean Castle [C]"));
  EXPECT_THAT(Hubline({"reach", "Castle"}).err, HasSubstr("is ambiguous"));
}

TEST_F(CliPlacesTest, PlacesOfTheMapAreFoundAndPlannedFrom) {
  EXPECT_THAT(Hubline({"places", "--near=48.0011,11", "--kinds=address,landmark"}).out,
              AllOf(StartsWith("4 Long Lane [48.001,11], 11 m\nAbb, pub [48.0015,11], 44 m\n"),
                    HasSubstr("OpenStreetMap"), HasSubstr("Ink"), Not(HasSubstr("\x1b"))));
  const ProgramResult route = Hubline({"route", "4 long ln", "B"});
  EXPECT_THAT(route.out, HasSubstr("08:05:00  Abbey [A]"));
  EXPECT_THAT(route.err, HasSubstr("to mean 4 Long Lane [48.001,11]"));
  EXPECT_EQ(Hubline({"route", "abb", "B"}).err, "") << "part of a stop's name wins over the pub";
  EXPECT_EQ(Hubline({"places"}).exit_code, 2);
  EXPECT_EQ(Hubline({"places", "x", "--kinds=moon"}).exit_code, 2);
}

TEST_F(CliPlacesTest, ABoardTakesSeveralPlacesOrAPoint) {
  EXPECT_THAT(Hubline({"departures", "Abbey", "B", "--limit=4"}).out,
              AllOf(HasSubstr("08:05:00  Abbey [A]"), HasSubstr("08:22:00  Brücke [B]")));
  EXPECT_THAT(Hubline({"departures", "4 Long Lane"}).out, HasSubstr("08:00:00  Abbey [A]"));
  EXPECT_THAT(Hubline({"departures", "--near=48.001,11", "--radius_m=50"}).out,
              StartsWith("No departure"));
  EXPECT_THAT(Hubline({"departures", "48,11", "48.1,11"}).err, HasSubstr("one point at most"));
  EXPECT_THAT(Hubline({"departures", "A", "--radius_m=50"}).err, HasSubstr("needs a point"));
  EXPECT_EQ(Hubline({"departures"}).exit_code, 2);
}

}  // namespace
}  // namespace hubline
