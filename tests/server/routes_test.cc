// Lines, routes, and stops within a box.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/walk/walk_trace.h"
#include "tests/server/feed_files.h"
#include "tests/server/server_fixture.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::string PolylineOf(const std::vector<Coordinates>& points) { return EncodePolyline(points); }

// Route A bends to the east between "west" and "mid". Route B has no shape.
class RoutesTest : public ServerFixture {
 protected:
  RoutesTest() {
    ReplaceInFile(feed.path() / "trips.txt", "trip_short_name",
                  "trip_short_name,shape_id,direction_id");
    ReplaceInFile(feed.path() / "trips.txt", "101", "101,bend,1");
    ReplaceInFile(feed.path() / "trips.txt", "103", "103,bend,1");
    feed.Write("shapes.txt",
               "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\n"
               "bend,1,45.001,9\nbend,2,45.01,9.01\nbend,3,45.02,9\nbend,4,45.04,9\n");
    feed.Write("routes.txt",
               "route_id,agency_id,route_short_name,route_long_name,route_type,route_color,route_"
               "sort_order\n"
               "A,town,10,West Line,0,ff0000,\nB,town,9,Éast "
               "Line,3,,\nF,town,,Ferry,4,,1\nX,town,1,Idle,3,,\n");
  }

  std::vector<std::string> Listed(const v1::ListRoutesRequest& request) {
    const v1::ListRoutesResponse reply = Ask(request);
    std::vector<std::string> ids;
    for (const v1::Route& route : reply.routes()) ids.push_back(route.id());
    return ids;
  }

  v1::GetRouteResponse RouteWithLines(const std::string& id) {
    v1::GetRouteRequest request;
    request.set_route_id(id);
    request.set_include_lines(true);
    return Ask(request);
  }

  const std::string bend = PolylineOf({{45.001, 9}, {45.01, 9.01}, {45.02, 9}, {45.04, 9}});
};

TEST_F(RoutesTest, RidesAndTripsGiveTheirLinesOnRequest) {
  StartOnTinyFeed();
  auto request = Earliest("west", "east", "08:06:00");
  EXPECT_EQ(Ask(request).journey().legs(0).ride().polyline(), "");
  request.mutable_options()->set_include_ride_lines(true);
  const v1::Journey journey = Ask(request).journey();
  const v1::Ride& shaped = journey.legs(0).ride();
  EXPECT_EQ(shaped.polyline(), bend);
  EXPECT_FALSE(shaped.straight_line());
  EXPECT_EQ(shaped.route().color(), "FF0000");
  EXPECT_EQ(shaped.route().agency_url(), "https://example.com");
  const v1::Ride& bare = journey.legs().rbegin()->ride();
  EXPECT_EQ(bare.polyline(), PolylineOf({{45.0405, 9}, {45.06, 9}}));
  EXPECT_TRUE(bare.straight_line());

  v1::GetTripRequest trip;
  *trip.mutable_run() = shaped.run();
  EXPECT_EQ(Ask(trip).polyline(), "");
  trip.set_include_line(true);
  EXPECT_EQ(Ask(trip).polyline(), bend);
}

TEST_F(RoutesTest, AReloadNoticesAMovedPoint) {
  StartOnTinyFeed();
  ReplaceInFile(feed.path() / "shapes.txt", "45.01,9.01", "45.01,8.99");
  v1::ReloadScheduleRequest reload;
  EXPECT_TRUE(Ask(reload).changed());
}

TEST_F(RoutesTest, RoutesAreListedInOrderAndFiltered) {
  StartOnTinyFeed();
  v1::ListRoutesRequest request;
  EXPECT_THAT(Listed(request), ElementsAre("F", "B", "A"));
  request.set_offset(1);
  request.set_limit(1);
  EXPECT_THAT(Listed(request), ElementsAre("B"));
  EXPECT_EQ(Ask(request).total(), 3);
  request.set_offset(4);
  EXPECT_THAT(Listed(request), IsEmpty());

  request.Clear();
  request.set_name("EAST l");
  EXPECT_THAT(Listed(request), ElementsAre("B"));
  request.set_name("line");
  request.add_modes(v1::MODE_TRAM);
  request.add_agency_ids("town");
  EXPECT_THAT(Ask(request).routes().at(0).polylines(), IsEmpty());
  request.set_include_lines(true);
  EXPECT_THAT(Ask(request).routes().at(0).polylines(), ElementsAre(bend));

  request.add_agency_ids("ghost");
  EXPECT_THAT(Try(request), FailsWith(grpc::NOT_FOUND, "agency_ids[1]"));
  request.set_offset(-1);
  EXPECT_THAT(Try(request), FailsWith(grpc::INVALID_ARGUMENT, "offset"));
}

TEST_F(RoutesTest, AListEndsBeforeItIsTooLargeToReceive) {
  std::string routes = "route_id,route_type,route_long_name\n";
  std::string trips = "route_id,service_id,trip_id\n";
  std::string calls = "trip_id,departure_time,stop_id,stop_sequence\n";
  for (int i = 0; i < 50; ++i) {
    absl::StrAppend(&routes, i, ",3,", std::string(100'000, 'x'), "\n");
    absl::StrAppend(&trips, i, ",daily,", i, "\n");
    absl::StrAppend(&calls, i, ",8:00,west,1\n", i, ",8:10,mid,2\n");
  }
  feed.Write("routes.txt", routes);
  feed.Write("trips.txt", trips);
  feed.Write("stop_times.txt", calls);
  StartOnTinyFeed();
  const v1::ListRoutesResponse reply = Ask(v1::ListRoutesRequest());
  EXPECT_EQ(reply.routes_size(), 29);
  EXPECT_EQ(reply.total(), 50);
}

TEST_F(RoutesTest, ARouteGivesItsVariantsTheMostUsedFirst) {
  StartOnTinyFeed();
  const v1::GetRouteResponse bus = RouteWithLines("B");
  std::vector<std::string> variants;
  for (const v1::RouteVariant& variant : bus.variants()) {
    variants.push_back(absl::StrCat(variant.trips(), " to ", variant.headsign(), ":"));
    for (const v1::Stop& stop : variant.stops()) absl::StrAppend(&variants.back(), " ", stop.id());
    EXPECT_TRUE(variant.straight_line());
    EXPECT_FALSE(variant.has_direction_id());
  }
  EXPECT_THAT(variants, ElementsAre("2 to East Gate: hub2 east", "1 to East Gate: west east"));

  const v1::RouteVariant tram = RouteWithLines("A").variants().at(0);
  EXPECT_EQ(tram.polyline(), bend);
  EXPECT_EQ(tram.direction_id(), 1);
  EXPECT_EQ(RouteWithLines("F").variants().at(0).trips(), 3);
  EXPECT_THAT(RouteWithLines("X").variants(), IsEmpty());

  v1::GetRouteRequest request;
  EXPECT_THAT(Try(request), FailsWith(grpc::INVALID_ARGUMENT, "route_id is required"));
  request.set_route_id("ghost");
  EXPECT_THAT(Try(request), FailsWith(grpc::NOT_FOUND, "ghost"));
}

TEST_F(RoutesTest, StopsAreFoundWithinABox) {
  StartOnTinyFeed();
  v1::SearchStopsRequest request;
  v1::Box& box = *request.mutable_box();
  box.set_south(45.0402);
  box.set_north(45.06);
  box.set_west(8);
  box.set_east(10);
  const auto found = [&] {
    const v1::SearchStopsResponse reply = Ask(request);
    std::vector<std::string> ids;
    for (const v1::FoundStop& stop : reply.stops()) ids.push_back(stop.stop().id());
    return ids;
  };
  EXPECT_THAT(found(), testing::UnorderedElementsAre("hub", "east"));
  request.mutable_near()->set_latitude(46);
  request.mutable_near()->set_longitude(9);
  request.set_include_children(true);
  EXPECT_THAT(found(), ElementsAre("east", "hub2"));
  request.set_name("gate");
  EXPECT_THAT(found(), ElementsAre("east"));
  box.set_west(11);
  box.set_east(8);
  EXPECT_THAT(found(), IsEmpty());
  box.set_north(45);
  EXPECT_THAT(Try(request), FailsWith(grpc::INVALID_ARGUMENT, "box.north"));
}

}  // namespace
}  // namespace hubline
