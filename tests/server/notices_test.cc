// Alerts and vehicles in replies, in the status and the metrics, and through restarts.
#include <string>
#include <vector>

#include "hubline/v1/network_service.grpc.pb.h"
#include "io/realtime/feed_message.h"
#include "tests/server/eventually.h"
#include "tests/server/server_fixture.h"
#include "tests/server/snapshots.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using NetworkStub = v1::NetworkService::Stub;

class NoticeRpcTest : public ServerFixture {
 protected:
  template <typename Request, typename Response>
  Response Get(grpc::Status (NetworkStub::*method)(grpc::ClientContext*, const Request&, Response*),
               const Request& request = {}) {
    grpc::ClientContext context;
    Response response;
    last_status = (NetworkStub(channel).*method)(&context, request, &response);
    return response;
  }

  v1::PushRealtimeResponse Close(const std::string& stop) {
    return Ask(Pushing("town", NoticeBytes(StartTime(), stop, "a1")));
  }

  std::string FirstTrip() {
    return Ask(Earliest("west", "east", "08:00:00")).journey().legs(0).ride().run().trip_id();
  }

  grpc::Status last_status;
  ScratchFolder other;
};

TEST_F(NoticeRpcTest, AClosedStopLeavesJourneysAndIsCounted) {
  StartOnTinyFeed();
  const v1::PushRealtimeResponse reply = Close("hub");
  EXPECT_EQ(reply.version().sequence(), 1);
  EXPECT_EQ(reply.report().alerts().matched(), 1);
  EXPECT_EQ(reply.report().vehicles().matched(), 1);
  EXPECT_EQ(FirstTrip(), "slow");
  const v1::GetStatusResponse status = Status();
  EXPECT_EQ(status.closures().stops(), 2);
  EXPECT_EQ(status.realtime_sources(0).alerts().counts().total(), 1);
  EXPECT_FALSE(status.realtime_sources(0).has_message_time());
  EXPECT_TRUE(HasMetric("hubline_closed_stops 2"));
  EXPECT_TRUE(HasMetric("hubline_notices{kind=\"vehicle\"} 1"));

  auto planned = Earliest("west", "east", "08:00:00");
  planned.mutable_options()->set_schedule_only(true);
  EXPECT_EQ(Ask(planned).journey().rides(), 2);
}

TEST_F(NoticeRpcTest, WithTheFlagOffAnAlertOnlyWarnsThoseWhoAsk) {
  StartOnTinyFeed({"--alert_closures=false"});
  Close("hub1");
  auto request = Earliest("west", "east", "08:00:00");
  const v1::Leg plain = Ask(request).journey().legs(0);
  EXPECT_EQ(plain.ride().run().trip_id(), "a1");
  EXPECT_TRUE(plain.alerts().empty() && !plain.ride().has_vehicle());

  request.mutable_options()->set_include_alerts(true);
  request.mutable_options()->set_include_vehicles(true);
  request.mutable_options()->set_language("it-CH");
  const v1::Journey journey = Ask(request).journey();
  ASSERT_EQ(journey.legs(0).alerts_size(), 1);
  EXPECT_EQ(journey.legs(0).alerts(0).header(), "Chiusa");
  EXPECT_FALSE(journey.legs(0).alerts(0).closes());
  EXPECT_EQ(journey.legs(1).alerts_size(), 1);  // The walk from there.
  EXPECT_EQ(journey.legs(2).alerts_size(), 0);
  const v1::Vehicle& vehicle = journey.legs(0).ride().vehicle();
  EXPECT_EQ(vehicle.occupancy(), v1::OCCUPANCY_FEW_SEATS);
  EXPECT_GE(vehicle.age().seconds(), 100);
  EXPECT_EQ(vehicle.run().service_date(), "20250602");
  EXPECT_FALSE(Status().closures().enabled());
}

TEST_F(NoticeRpcTest, StopsBoardsAndTripsShowThem) {
  StartOnTinyFeed();
  Close("hub2");
  v1::GetStopRequest stop;
  stop.set_stop_id("hub");
  EXPECT_EQ(Get(&NetworkStub::GetStop, stop).alerts_size(), 1);
  stop.set_stop_id("hub1");
  EXPECT_EQ(Get(&NetworkStub::GetStop, stop).alerts_size(), 0);

  v1::ListDeparturesRequest stops;
  stops.set_stop_id("west");
  stops.add_stop_ids("hub");
  const v1::ListDeparturesResponse board = Get(&NetworkStub::ListDepartures, stops);
  ASSERT_EQ(board.alerts_size(), 1);
  EXPECT_TRUE(board.alerts(0).closes());
  EXPECT_EQ(board.departures(1).vehicle().id(), "tram");
  EXPECT_THAT(board.departures(1).alert_indices(), ElementsAre());
  EXPECT_EQ(board.departures(2).status(), v1::DEPARTURE_STATUS_SKIPPED);
  EXPECT_THAT(board.departures(2).alert_indices(), ElementsAre(0));

  v1::GetTripRequest trip;
  trip.mutable_run()->set_trip_id("b1");
  EXPECT_EQ(Get(&NetworkStub::GetTrip, trip).alerts_size(), 1);
  trip.set_schedule_only(true);
  EXPECT_EQ(Get(&NetworkStub::GetTrip, trip).alerts_size(), 0);
}

TEST_F(NoticeRpcTest, TheListsFilterAndPage) {
  StartOnTinyFeed();
  Close("mid");
  Ask(Pushing("zoo", NoticeBytes(StartTime(), "ghost", "b1")));
  v1::ListAlertsRequest alerts;
  alerts.set_offset(1);
  const v1::ListAlertsResponse rest = Get(&NetworkStub::ListAlerts, alerts);
  EXPECT_EQ(rest.total(), 2);
  ASSERT_EQ(rest.alerts_size(), 1);
  EXPECT_EQ(rest.alerts(0).reason(), "unknown_stop");
  EXPECT_EQ(rest.alerts(0).selectors(0).stop_id(), "ghost");
  alerts.add_stop_ids("mid");
  EXPECT_EQ(Get(&NetworkStub::ListAlerts, alerts).total(), 1);

  v1::ListVehiclesRequest vehicles;
  vehicles.add_route_ids("B");
  EXPECT_EQ(Get(&NetworkStub::ListVehicles, vehicles).routes(0).long_name(), "East Line");
  vehicles.mutable_box()->set_north(45);
  vehicles.mutable_box()->set_east(10);
  EXPECT_EQ(Get(&NetworkStub::ListVehicles, vehicles).total(), 0);
  vehicles.mutable_box()->set_north(45.02);
  EXPECT_EQ(Get(&NetworkStub::ListVehicles, vehicles).total(), 1);
  vehicles.mutable_box()->set_south(46);
  Get(&NetworkStub::ListVehicles, vehicles);
  EXPECT_THAT(last_status, FailsWith(grpc::StatusCode::INVALID_ARGUMENT, "box.north"));
}

TEST_F(NoticeRpcTest, AWatchHearsOfANewAlertThoughNoVersionComes) {
  StartOnTinyFeed({"--alert_closures=false"});
  v1::WatchJourneyRequest request;
  request.set_journey_id(Ask(Earliest("west", "east", "08:00:00")).journey().id());
  request.mutable_options()->set_include_alerts(true);
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kPatience);
  const auto stream = v1::JourneyService::Stub(channel).WatchJourney(&context, request);
  v1::WatchJourneyResponse news;
  ASSERT_TRUE(stream->Read(&news));
  Close("west");
  ASSERT_TRUE(stream->Read(&news));
  EXPECT_EQ(news.journey().legs(0).alerts_size(), 1);
  context.TryCancel();
}

TEST_F(NoticeRpcTest, TheyOutlastRestartsAndCompactions) {
  const std::vector<std::string> flags = {"--state_dir=" + other.path().string()};
  StartOnTinyFeed(flags);
  Close("hub");
  for (const bool compact : {false, true}) {
    if (compact) {
      FeedMessage big = SnapshotOf(StartTime(), {LateTrip("a2", 1)});
      big.entities.push_back({.id = std::string(2'000'000, 'x')});
      Ask(Pushing("big", EncodeFeedMessage(big)));
      Report({Late("a2", 10, 2)});
      EXPECT_GE(Status().delay_log().compactions(), 1);
    }
    const uint64_t sequence = Status().version().sequence();
    server.reset();
    StartOnTinyFeed(flags);
    EXPECT_EQ(FirstTrip(), "slow");
    EXPECT_EQ(Status().version().sequence(), sequence);
    EXPECT_EQ(Get(&NetworkStub::ListVehicles).total(), 1);
  }
}

TEST_F(NoticeRpcTest, ASourceThatIsNoLongerPolledClosesNothingForEver) {
  const std::string state = "--state_dir=" + (other.path() / "state").string();
  const auto file = other.Write("alerts.pb", NoticeBytes(StartTime(), "hub", "a1"));
  StartOnTinyFeed({state, "--realtime=" + file.string()});
  ASSERT_TRUE(Eventually([&] { return Status().closures().stops() == 2; }));
  for (const auto& [now, closed] :
       {std::pair("2025-06-03T07:00:00+02:00", 2), {"2025-06-03T08:00:00+02:00", 0}}) {
    server.reset();
    Start({"--gtfs=" + feed.path().string(), state, std::string("--now=") + now});
    FirstTrip();
    EXPECT_EQ(Status().closures().stops(), closed) << now;
  }
}

TEST_F(NoticeRpcTest, CoverageIsInTheStatusAndTheMetricsByRoute) {
  Start({"--gtfs=" + feed.path().string(), "--now=2025-06-02T08:11:00+02:00"});
  Report({Late("a1", 10, 0)});
  v1::GetStatusRequest request;
  request.set_include_realtime_problems(true);
  const v1::RealtimeCoverage coverage = Ask(request).coverage();
  EXPECT_EQ(coverage.share(), 0.5);
  EXPECT_EQ(coverage.routes(0).route_id(), "B");
  EXPECT_TRUE(HasMetric("hubline_coverage_ratio 0.5"));
  EXPECT_TRUE(HasMetric("hubline_route_coverage_ratio{route=\"A\"} 1"));
}

}  // namespace
}  // namespace hubline
