// SearchPlaces, and boards of several stops.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <string>

#include "bench/common/osm_writer.h"
#include "hubline/v1/network_service.grpc.pb.h"
#include "tests/server/feed_files.h"
#include "tests/server/server_fixture.h"

namespace hubline {
namespace {

class PlacesTest : public ServerFixture {
 protected:
  std::string WriteMap(const std::string& cafe) {
    const std::string opl = "n1 x9 y45\nn2 x9 y45.001\nn3 Tamenity=cafe,name=" + cafe +
                            ",addr:housenumber=4,addr:street=Lane x9.0001 y45.0005\n"
                            "w1 Thighway=residential,name=Lane Nn1,n2\n";
    return maps.Write("town.osm.pbf", PbfOf(opl)).string();
  }

  grpc::Status Search(const v1::SearchPlacesRequest& request) {
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + kPatience);
    return v1::NetworkService::Stub(channel).SearchPlaces(&context, request, &found);
  }

  // Empty if there is none.
  v1::FoundPlace First(const std::string& name) {
    v1::SearchPlacesRequest request;
    request.set_name(name);
    EXPECT_TRUE(Search(request).ok());
    return found.places().empty() ? v1::FoundPlace() : found.places(0);
  }

  grpc::Status Board(const v1::ListDeparturesRequest& request) {
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + kPatience);
    return v1::NetworkService::Stub(channel).ListDepartures(&context, request, &board);
  }

  ScratchFolder maps;
  v1::SearchPlacesResponse found;
  v1::ListDeparturesResponse board;
};

TEST_F(PlacesTest, WhatIsFoundCanBeSentAsAnOrigin) {
  ReplaceInFile(feed.path() / "stops.txt", "home,Home", "home,West Gate");
  StartOnTinyFeed({"--osm=" + WriteMap("Mokka")});
  auto request = Earliest("west", "hub", "08:00:00");
  for (const char* name : {"wset gate", "4 lane", "mokka", "lane"}) {
    *request.mutable_origin() = First(name).place();
    EXPECT_EQ(TimeOfDay(Ask(request).journey().arrival_time()), "08:20:00") << name;
  }
  EXPECT_THAT(found.credit(), testing::HasSubstr("OpenStreetMap"));
  EXPECT_EQ(First("mokka").address(), "4 Lane");

  const v1::FoundPlace gate = First("wset gate");
  EXPECT_EQ(gate.match(), v1::NAME_MATCH_APPROXIMATE);
  EXPECT_TRUE(gate.complete());
  ASSERT_EQ(gate.stops_size(), 2);
  EXPECT_EQ(gate.stops(0).id(), "west");
  EXPECT_EQ(gate.routes(0).id(), "A");
  EXPECT_EQ(found.credit(), "");
}

TEST_F(PlacesTest, AGroupKeepsTheFootpathsOfItsStops) {
  ReplaceInFile(feed.path() / "stops.txt", "home,Home", "home2,Home,44.9999,9,,,\nhome,Home");
  StartOnTinyFeed();
  auto request = Earliest("home", "hub", "08:00:00");
  const v1::Journey from_the_stop = Ask(request).journey();
  ASSERT_EQ(First("home").stops_size(), 2);
  *request.mutable_origin() = First("home").place();
  const v1::Journey from_the_group = Ask(request).journey();
  EXPECT_EQ(TimeOfDay(from_the_group.arrival_time()), "08:20:00");
  EXPECT_EQ(from_the_group.departure_time().seconds(), from_the_stop.departure_time().seconds());
}

TEST_F(PlacesTest, AReloadNoticesANewNameOrCode) {
  ReplaceInFile(feed.path() / "stops.txt", "platform_code", "stop_code");
  StartOnTinyFeed({"--osm=" + WriteMap("Mokka")});
  WriteMap("Latte");
  Ask(v1::ReloadScheduleRequest());
  EXPECT_EQ(First("latte").category(), "cafe");
  ReplaceInFile(feed.path() / "stops.txt", "Isle,45.2,9,,,", "Isle,45.2,9,,,77");
  Ask(v1::ReloadScheduleRequest());
  const v1::FoundPlace isle = First("77");
  ASSERT_EQ(isle.match(), v1::NAME_MATCH_CODE);
  EXPECT_EQ(isle.stops(0).code(), "77");
}

TEST_F(PlacesTest, ABoardTakesStopsAndAPoint) {
  StartOnTinyFeed();
  v1::ListDeparturesRequest request;
  request.add_stop_ids("hub");
  request.mutable_near()->set_latitude(45);
  request.mutable_near()->set_longitude(9);
  ASSERT_TRUE(Board(request).ok());
  ASSERT_GE(board.departures_size(), 3);
  EXPECT_NEAR(board.departures(0).distance_meters(), 111, 1);
  EXPECT_EQ(board.departures(2).call().stop().id(), "hub2");
}

TEST_F(PlacesTest, FaultsNameTheirField) {
  constexpr auto kInvalid = grpc::StatusCode::INVALID_ARGUMENT;
  StartOnTinyFeed();
  v1::SearchPlacesRequest search;
  EXPECT_THAT(Search(search), FailsWith(kInvalid, "name and near are both missing"));
  search.add_kinds(v1::PLACE_KIND_UNSPECIFIED);
  EXPECT_THAT(Search(search), FailsWith(kInvalid, "kinds has 0"));

  v1::ListDeparturesRequest request;
  EXPECT_THAT(Board(request), FailsWith(kInvalid, "stop_id is required"));
  request.add_stop_ids("mid");
  request.set_radius_meters(100);
  EXPECT_THAT(Board(request), FailsWith(kInvalid, "near is missing"));
  request.mutable_near()->set_latitude(91);
  EXPECT_THAT(Board(request), FailsWith(kInvalid, "near latitude 91"));
  request.add_stop_ids("ghost");
  EXPECT_THAT(Board(request), FailsWith(grpc::StatusCode::NOT_FOUND, "stop_ids[1]"));
}

}  // namespace
}  // namespace hubline
