#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "bench/common/osm_writer.h"
#include "tests/server/feed_files.h"
#include "tests/server/server_fixture.h"
#include "tests/support/http_server.h"

namespace hubline {
namespace {

using testing::HasSubstr;

// From "home" to "west", 111 m apart, by a lane that bends this far to the east.
std::string LaneMap(const std::string& longitude) {
  return PbfOf("n1 x9 y45\nn2 x" + longitude +
               " y45.0005\nn3 x9 y45.001\nw1 Thighway=residential,name=Lane Nn1,n2,n3\n");
}

class StreetsTest : public ServerFixture {
 protected:
  int MetersToWest() { return Ask(Between<v1::GetWalkRequest>("home", "west")).distance_meters(); }

  ScratchFolder maps;
};

TEST_F(StreetsTest, WalksFollowTheMapAndSaySoWhereThereIsNone) {
  StartOnTinyFeed({"--osm=" + maps.Write("town.osm.pbf", LaneMap("9.001")).string()});
  auto request = Earliest("home", "work", "08:00:00");
  v1::Journey journey = Ask(request).journey();
  EXPECT_EQ(Legs(journey).at(0), "walk home 08:07:19 west 08:10:00");
  EXPECT_EQ(journey.legs(0).walk().ShortDebugString(), "distance_meters: 193");
  EXPECT_TRUE(journey.legs().rbegin()->walk().straight_line());

  request.mutable_options()->set_include_walk_lines(true);
  request.mutable_options()->set_include_walk_steps(true);
  journey = Ask(request).journey();
  EXPECT_EQ(journey.legs(0).walk().polyline(), "_atqG_y|u@cBgEcBfE");
  EXPECT_EQ(journey.legs(0).walk().steps().at(0).street_name(), "Lane");

  const v1::StreetStatus streets = Status().schedule().streets();
  EXPECT_THAT(streets.credit(), HasSubstr("OpenStreetMap"));
  EXPECT_EQ(streets.linked_stops(), 2);
  EXPECT_EQ(streets.unlinked_stops(), 8);
}

TEST_F(StreetsTest, ANewMapIsANewVersionAndADamagedOneLeavesTheOld) {
  HttpServer host;
  host.Serve({.body = LaneMap("9.001")});
  StartOnTinyFeed({"--osm=" + host.Url("/town.osm.pbf")});
  const std::string before = Status().version().DebugString();
  host.Serve({.body = LaneMap("9.002").substr(0, 120)});
  EXPECT_THAT(Try(v1::ReloadScheduleRequest()).error_message(), HasSubstr("damaged or cut short"));
  EXPECT_EQ(MetersToWest(), 193);
  host.Serve({.body = LaneMap("9.002")});
  Ask(v1::ReloadScheduleRequest());
  EXPECT_EQ(MetersToWest(), 334);
  EXPECT_NE(Status().version().DebugString(), before);
}

TEST_F(StreetsTest, FromAnEntranceTheWayToTheTrainTakesItsTime) {
  ReplaceInFile(feed.path() / "stops.txt", "hub1,", "gate,Gate,45.0401,9,2,hub,\nhub1,");
  feed.Write("pathways.txt",
             "from_stop_id,to_stop_id,is_bidirectional,traversal_time\ngate,hub2,1,420\n");
  StartOnTinyFeed();
  EXPECT_EQ(TimeOfDay(Ask(Earliest("gate", "east", "08:10:00")).journey().departure_time()),
            "08:18:00");
}

TEST_F(StreetsTest, AWalkAloneEndsAtTenKilometres) {
  StartOnTinyFeed();
  EXPECT_EQ(Ask(Between<v1::GetWalkRequest>("home", "pier")).distance_meters(), 7784);
  EXPECT_FALSE(Ask(Between<v1::GetWalkRequest>("home", "isle")).has_duration());
  EXPECT_THAT(Try(Between<v1::GetWalkRequest>("home", "nowhere")),
              FailsWith(grpc::StatusCode::NOT_FOUND, "nowhere"));
}

}  // namespace
}  // namespace hubline
