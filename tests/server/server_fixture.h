// A real server on a tiny feed, and the means to talk to it.
//
//   home ~ west --a1 08:10, a2 08:40--> mid --> hub1 ~ hub2 --b1 08:25, b2 08:55--> east ~ work
//          west --slow 08:05----------------------------------------------------> east 09:00
//   east (a timed transfer to) pier --ferry, every 20 minutes from 09:00--> isle
//
// "~" is a footpath. hub1 and hub2 are platforms of the station hub, and nothing calls at moor.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "gmock/gmock.h"
#include "grpc/health/v1/health.grpc.pb.h"
#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"
#include "gtest/gtest.h"
#include "hubline/v1/admin_service.grpc.pb.h"
#include "hubline/v1/delay_service.grpc.pb.h"
#include "hubline/v1/journey_service.grpc.pb.h"
#include "hubline/v1/network_service.grpc.pb.h"
#include "tests/server/server_process.h"
#include "tests/support/scratch_folder.h"

namespace hubline {

// Far longer than any call takes, so that only a hang reaches it.
inline constexpr std::chrono::seconds kPatience(300);

// The clock of a server on the tiny feed.
inline constexpr char kNowFlag[] = "--now=2025-06-02T07:30:00+02:00";

void WriteTinyFeed(const ScratchFolder& folder);

// HH:MM:SS on 2 June 2025 in the feed's zone, and back.
google::protobuf::Timestamp At(const std::string& time_of_day);
std::string TimeOfDay(const google::protobuf::Timestamp& time);

// The instant that kNowFlag names, for a message's header.
inline int64_t StartTime() { return At("07:30:00").seconds(); }

// One line for each leg, such as "a1 west 08:10:00 hub1 08:20:00"; a walk has "walk" for its trip.
std::vector<std::string> Legs(const v1::Journey& journey);

template <typename Request>
Request Between(const std::string& origin, const std::string& destination) {
  Request request;
  request.mutable_origin()->set_stop_id(origin);
  request.mutable_destination()->set_stop_id(destination);
  return request;
}

v1::GetEarliestArrivalRequest Earliest(const std::string& origin, const std::string& destination,
                                       const std::string& time_of_day);

v1::DelayReport Late(const std::string& trip, uint32_t stop_sequence, int64_t seconds);
v1::DelayReport Cancel(const std::string& trip);
v1::DelayReport Withdraw(const std::string& trip);
v1::ReportDelaysRequest Batch(const std::vector<v1::DelayReport>& reports,
                              bool wait_for_labels = false);
v1::PushRealtimeRequest Pushing(const std::string& source, const std::string& feed_message);

// The unary RPC that takes each kind of request.
inline auto MethodFor(const v1::GetEarliestArrivalRequest& /*request*/) {
  return &v1::JourneyService::Stub::GetEarliestArrival;
}
inline auto MethodFor(const v1::GetLatestDepartureRequest& /*request*/) {
  return &v1::JourneyService::Stub::GetLatestDeparture;
}
inline auto MethodFor(const v1::GetProfileRequest& /*request*/) {
  return &v1::JourneyService::Stub::GetProfile;
}
inline auto MethodFor(const v1::GetParetoJourneysRequest& /*request*/) {
  return &v1::JourneyService::Stub::GetParetoJourneys;
}
inline auto MethodFor(const v1::ListJourneysRequest& /*request*/) {
  return &v1::JourneyService::Stub::ListJourneys;
}
inline auto MethodFor(const v1::GetJourneyRequest& /*request*/) {
  return &v1::JourneyService::Stub::GetJourney;
}
inline auto MethodFor(const v1::GetWalkRequest& /*request*/) {
  return &v1::JourneyService::Stub::GetWalk;
}
inline auto MethodFor(const v1::SearchStopsRequest& /*request*/) {
  return &v1::NetworkService::Stub::SearchStops;
}
inline auto MethodFor(const v1::GetTripRequest& /*request*/) {
  return &v1::NetworkService::Stub::GetTrip;
}
inline auto MethodFor(const v1::ListRoutesRequest& /*request*/) {
  return &v1::NetworkService::Stub::ListRoutes;
}
inline auto MethodFor(const v1::GetRouteRequest& /*request*/) {
  return &v1::NetworkService::Stub::GetRoute;
}
inline auto MethodFor(const v1::ReportDelaysRequest& /*request*/) {
  return &v1::DelayService::Stub::ReportDelays;
}
inline auto MethodFor(const v1::PushRealtimeRequest& /*request*/) {
  return &v1::DelayService::Stub::PushRealtime;
}
inline auto MethodFor(const v1::GetStatusRequest& /*request*/) {
  return &v1::AdminService::Stub::GetStatus;
}
inline auto MethodFor(const v1::ReloadScheduleRequest& /*request*/) {
  return &v1::AdminService::Stub::ReloadSchedule;
}
inline auto MethodFor(const grpc::health::v1::HealthCheckRequest& /*request*/) {
  return &grpc::health::v1::Health::Stub::Check;
}

MATCHER_P2(FailsWith, code, text, "") {
  *result_listener << "code " << arg.error_code() << ": " << arg.error_message();
  return arg.error_code() == code && arg.error_message().find(text) != std::string::npos;
}

class ServerFixture : public testing::Test {
 protected:
  ServerFixture() { WriteTinyFeed(feed); }

  // Starts a server with these flags alone. Throws, which fails the test, if it cannot.
  void Start(std::vector<std::string> flags);

  // Serves the tiny feed, and returns once its labels are current.
  void StartOnTinyFeed(std::vector<std::string> flags = {});

  // The reply to a call that must succeed.
  template <typename Request>
  auto Ask(const Request& request) {
    auto [status, response] = Call(MethodFor(request), request, kPatience);
    EXPECT_TRUE(status.ok()) << status.error_message();
    return response;
  }

  // How a call ends.
  template <typename Request>
  grpc::Status Try(const Request& request, std::chrono::milliseconds timeout = kPatience) {
    return Call(MethodFor(request), request, timeout).first;
  }

  v1::ReportDelaysResponse Report(const std::vector<v1::DelayReport>& reports,
                                  bool wait_for_labels = false) {
    return Ask(Batch(reports, wait_for_labels));
  }

  v1::GetStatusResponse Status() { return Ask(v1::GetStatusRequest()); }

  // On a1 if all is well, and then at 08:20:00.
  std::string ArrivalAtHub() {
    return TimeOfDay(Ask(Earliest("west", "hub", "08:00:00")).journey().arrival_time());
  }

  // Whether a scrape has this whole line.
  bool HasMetric(const std::string& line) const;

  ScratchFolder feed;
  std::unique_ptr<ServerProcess> server;
  std::shared_ptr<grpc::Channel> channel;

 private:
  template <typename Stub, typename Request, typename Response>
  std::pair<grpc::Status, Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*,
                                                                      const Request&, Response*),
                                         const Request& request,
                                         std::chrono::milliseconds timeout) {
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + timeout);
    Response response;
    const grpc::Status status = (Stub(channel).*method)(&context, request, &response);
    return {status, std::move(response)};
  }
};

}  // namespace hubline
