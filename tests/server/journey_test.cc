#include <string>

#include "google/protobuf/text_format.h"
#include "tests/server/server_fixture.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::MatchesRegex;

v1::GetProfileRequest Profile(const std::string& start, const std::string& end) {
  auto request = Between<v1::GetProfileRequest>("west", "east");
  *request.mutable_start_time() = At(start);
  *request.mutable_end_time() = At(end);
  return request;
}

// Each test runs on both engines, and checks which of them answered.
class EngineTest : public ServerFixture, public testing::WithParamInterface<v1::Engine> {
 protected:
  void SetUp() override { StartOnTinyFeed(); }

  template <typename Request>
  auto Plan(Request request) {
    // Labels do not hold this many transfers.
    if (GetParam() == v1::ENGINE_SCAN) {
      request.mutable_options()->mutable_limits()->set_max_transfers(20);
    }
    auto reply = Ask(request);
    EXPECT_EQ(reply.info().engine(), GetParam());
    return reply;
  }
};

INSTANTIATE_TEST_SUITE_P(Both, EngineTest, testing::Values(v1::ENGINE_LABELS, v1::ENGINE_SCAN),
                         [](const auto& test) { return v1::Engine_Name(test.param); });

TEST_P(EngineTest, EarliestArrivalHasEveryWalkAndRide) {
  const auto reply = Plan(Earliest("home", "work", "08:00:00"));
  EXPECT_THAT(Legs(reply.journey()),
              ElementsAre("walk home 08:08:27 west 08:10:00", "a1 west 08:10:00 hub1 08:20:00",
                          "walk hub1 08:20:00 hub2 08:20:47", "b1 hub2 08:25:00 east 08:35:00",
                          "walk east 08:35:00 work 08:36:33"));
  EXPECT_EQ(TimeOfDay(reply.journey().departure_time()), "08:08:27");
  EXPECT_EQ(TimeOfDay(reply.journey().arrival_time()), "08:36:33");
  EXPECT_EQ(reply.journey().rides(), 2);
  EXPECT_EQ(reply.journey().transfers(), 1);
  EXPECT_EQ(reply.info().no_journey_reason(), v1::NO_JOURNEY_REASON_UNSPECIFIED);
  EXPECT_EQ(reply.info().time_zone(), "Europe/Rome");
  EXPECT_THAT(reply.info().version().schedule_fingerprint(), MatchesRegex("[0-9a-f]{16}"));

  ASSERT_EQ(reply.journey().legs_size(), 5);
  EXPECT_EQ(reply.journey().legs(0).walk().distance_meters(), 111);
  EXPECT_EQ(reply.journey().legs(1).ride().intermediate_calls_size(), 0);
  EXPECT_EQ(reply.journey().legs(3).ride().headsign(), "East Gate");
}

TEST_P(EngineTest, RideDescribesItsRunRouteAndCalls) {
  auto request = Earliest("west", "hub", "08:00:00");
  request.mutable_options()->set_include_intermediate_calls(true);
  const auto reply = Plan(request);
  ASSERT_EQ(reply.journey().legs_size(), 1);
  const v1::Ride& ride = reply.journey().legs(0).ride();
  EXPECT_EQ(ride.run().ShortDebugString(), R"(trip_id: "a1" service_date: "20250602")");
  EXPECT_EQ(ride.route().ShortDebugString(),
            R"(id: "A" short_name: "1" long_name: "West Line" agency_id: "town" )"
            R"(agency_name: "Town Transit" mode: MODE_TRAM agency_url: "https://example.com")");
  EXPECT_EQ(ride.headsign(), "Centre");
  EXPECT_EQ(ride.trip_short_name(), "101");
  EXPECT_EQ(ride.boarding().stop_sequence(), 10);
  EXPECT_EQ(ride.boarding().pickup(), v1::BOARDING_RULE_REGULAR);
  EXPECT_EQ(ride.alighting().stop().ShortDebugString(),
            R"(id: "hub1" name: "Hub" coordinates { latitude: 45.04 longitude: 9 } )"
            R"(station_id: "hub" platform_code: "1" kind: STOP_KIND_PLATFORM)");

  ASSERT_EQ(ride.intermediate_calls_size(), 1);
  const v1::Call& call = ride.intermediate_calls(0);
  EXPECT_EQ(call.stop().name(), "Midway");
  EXPECT_EQ(TimeOfDay(call.arrival().scheduled_time()), "08:15:00");
  EXPECT_EQ(TimeOfDay(call.departure().expected_time()), "08:16:00");
  EXPECT_EQ(call.pickup(), v1::BOARDING_RULE_NONE);
  EXPECT_EQ(call.drop_off(), v1::BOARDING_RULE_ASK_DRIVER);
  EXPECT_FALSE(call.interpolated());
}

TEST_P(EngineTest, CallWithBlankTimesIsMarkedInterpolated) {
  const auto reply = Plan(Earliest("mid", "hub", "08:00:00"));
  ASSERT_EQ(reply.journey().legs_size(), 1);
  EXPECT_TRUE(reply.journey().legs(0).ride().boarding().interpolated());
}

TEST_P(EngineTest, TimedTransferLeadsToARunOfAFrequencyTrip) {
  const auto reply = Plan(Earliest("hub", "isle", "08:30:00"));
  ASSERT_THAT(Legs(reply.journey()),
              ElementsAre("b2 hub2 08:55:00 east 09:05:00", "walk east 09:05:00 pier 09:05:00",
                          "ferry pier 09:20:00 isle 09:30:00"));
  const v1::Ride& ferry = reply.journey().legs(2).ride();
  EXPECT_EQ(ferry.run().start_time(), "09:20:00");
  EXPECT_EQ(ferry.route().type(), 4);
  EXPECT_TRUE(ferry.headway_based());
  EXPECT_EQ(TimeOfDay(ferry.alighting().arrival().scheduled_time()), "09:30:00");
}

TEST_P(EngineTest, WalkAloneIsOneLegEvenOfZeroSeconds) {
  const auto reply = Plan(Earliest("home", "west", "08:00:00"));
  EXPECT_THAT(Legs(reply.journey()), ElementsAre("walk home 08:00:00 west 08:01:33"));
  EXPECT_EQ(reply.journey().rides(), 0);
  EXPECT_EQ(reply.journey().transfers(), 0);
  EXPECT_THAT(Legs(Plan(Earliest("hub", "hub2", "08:00:00")).journey()),
              ElementsAre("walk hub2 08:00:00 hub2 08:00:00"));
}

TEST_P(EngineTest, DepartureTimeRoundsUp) {
  auto request = Earliest("west", "hub", "08:10:00");
  EXPECT_THAT(Legs(Plan(request).journey()), ElementsAre("a1 west 08:10:00 hub1 08:20:00"));
  request.mutable_departure_time()->set_nanos(1);
  EXPECT_THAT(Legs(Plan(request).journey()), ElementsAre("a2 west 08:40:00 hub1 08:50:00"));
}

TEST_P(EngineTest, LatestDepartureRoundsItsTimeDown) {
  auto request = Between<v1::GetLatestDepartureRequest>("west", "hub");
  *request.mutable_arrival_time() = At("08:50:00");
  EXPECT_THAT(Legs(Plan(request).journey()), ElementsAre("a2 west 08:40:00 hub1 08:50:00"));
  *request.mutable_arrival_time() = At("08:49:59");
  request.mutable_arrival_time()->set_nanos(999'999'999);
  EXPECT_THAT(Legs(Plan(request).journey()), ElementsAre("a1 west 08:10:00 hub1 08:20:00"));
}

TEST_P(EngineTest, ProfileListsWhatLeavesBeforeTheEnd) {
  v1::GetProfileRequest request = Profile("08:00:00", "08:40:00");
  EXPECT_EQ(Plan(request).journeys_size(), 1);
  request.mutable_end_time()->set_nanos(1);
  const auto reply = Plan(request);
  ASSERT_EQ(reply.journeys_size(), 2);
  EXPECT_EQ(TimeOfDay(reply.journeys(0).departure_time()), "08:10:00");
  EXPECT_EQ(TimeOfDay(reply.journeys(1).arrival_time()), "09:05:00");
}

TEST_P(EngineTest, ParetoTradesArrivalForRidesWithinTheSlack) {
  auto request = Between<v1::GetParetoJourneysRequest>("west", "east");
  *request.mutable_departure_time() = At("08:00:00");
  const auto reply = Plan(request);
  ASSERT_EQ(reply.journeys_size(), 2);
  EXPECT_EQ(TimeOfDay(reply.journeys(0).arrival_time()), "08:35:00");
  EXPECT_THAT(Legs(reply.journeys(1)), ElementsAre("slow west 08:05:00 east 09:00:00"));

  request.mutable_options()->mutable_limits()->mutable_pareto_slack()->set_seconds(0);
  EXPECT_EQ(Plan(request).journeys_size(), 1);
}

class JourneyTest : public ServerFixture {
 protected:
  void SetUp() override { StartOnTinyFeed(); }

  // A good question with `change`, in Protobuf's text format, laid over it.
  static v1::GetEarliestArrivalRequest With(const std::string& change) {
    v1::GetEarliestArrivalRequest request = Earliest("west", "east", "08:00:00");
    EXPECT_TRUE(google::protobuf::TextFormat::MergeFromString(change, &request));
    return request;
  }

  void ExpectInvalid(const std::string& change, const std::string& message) {
    EXPECT_THAT(Try(With(change)), FailsWith(grpc::INVALID_ARGUMENT, message)) << change;
  }
};

TEST_F(JourneyTest, ReplyStatesTheLimitsInForce) {
  const auto reply =
      Ask(With("options { limits { max_transfers: 0 search_horizon {seconds: 900} } }"));
  EXPECT_THAT(Legs(reply.journey()), ElementsAre("slow west 08:05:00 east 09:00:00"));
  EXPECT_EQ(reply.info().limits().ShortDebugString(),
            "max_transfers: 0 max_duration { seconds: 10800 } search_horizon { seconds: 900 } "
            "pareto_slack { seconds: 7200 }");
}

TEST_F(JourneyTest, ReplyStatesALiftedLimit) {
  Ask(Batch({Late("a2", 20, 4 * 3600)}));
  v1::GetEarliestArrivalRequest request = Earliest("west", "hub1", "08:30:00");
  const auto lifted = Ask(request);
  EXPECT_THAT(Legs(lifted.journey()), ElementsAre("a2 west 08:40:00 hub1 12:50:00"));
  EXPECT_EQ(lifted.info().limits().max_duration().seconds(), 72 * 3600);
  EXPECT_EQ(Ask(Earliest("isle", "west", "08:30:00")).info().limits().max_duration().seconds(),
            72 * 3600);

  // The same three hours as the automatic limit, but the caller's own.
  request.mutable_options()->mutable_limits()->mutable_max_duration()->set_seconds(3 * 3600);
  const auto next_day = Ask(request);
  EXPECT_THAT(Legs(next_day.journey()), ElementsAre("a1 west 32:10:00 hub1 32:20:00"));
  EXPECT_EQ(next_day.info().limits().max_duration().seconds(), 3 * 3600);
}

TEST_F(JourneyTest, EmptyAnswerIsASuccessWithItsReason) {
  const auto reason = [&](const std::string& change) {
    const auto reply = Ask(With(change));
    EXPECT_FALSE(reply.has_journey()) << change;
    return reply.info().no_journey_reason();
  };
  EXPECT_EQ(reason("options { limits { max_duration { seconds: 60 } } }"),
            v1::NO_JOURNEY_REASON_NONE_WITHIN_LIMITS);
  EXPECT_EQ(reason("departure_time { seconds: 2000000000 }"),
            v1::NO_JOURNEY_REASON_DATE_NOT_COVERED);
  EXPECT_EQ(reason("origin { stop_id: 'moor' }"), v1::NO_JOURNEY_REASON_ORIGIN_NOT_SERVED);
  EXPECT_EQ(reason("destination { stop_id: 'moor' }"),
            v1::NO_JOURNEY_REASON_DESTINATION_NOT_SERVED);

  v1::GetProfileRequest profile = Profile("08:00:00", "09:00:00");
  profile.mutable_destination()->set_stop_id("west");
  EXPECT_EQ(Ask(profile).info().no_journey_reason(), v1::NO_JOURNEY_REASON_SAME_PLACE);
}

TEST_F(JourneyTest, UnknownStopIsQuotedAndShortened) {
  EXPECT_THAT(Try(With(R"(origin { stop_id: "no\nwhere" })")),
              FailsWith(grpc::NOT_FOUND, R"(origin.stop_id "no\nwhere")"));
  const grpc::Status status = Try(Earliest("west", std::string(100'000, 'x'), "08:00:00"));
  EXPECT_THAT(status, FailsWith(grpc::NOT_FOUND, "destination.stop_id \"xxx"));
  EXPECT_LT(status.error_message().size(), 200);
}

TEST_F(JourneyTest, MissingFieldIsNamed) {
  const auto missing = [](const std::string& field) {
    return FailsWith(grpc::INVALID_ARGUMENT, field + " is required");
  };
  EXPECT_THAT(Try(v1::GetEarliestArrivalRequest()), missing("origin.stop_id"));
  EXPECT_THAT(Try(Earliest("west", "", "08:00:00")), missing("destination.stop_id"));
  EXPECT_THAT(Try(Between<v1::GetLatestDepartureRequest>("west", "east")), missing("arrival_time"));
}

TEST_F(JourneyTest, QuestionWithNoTimeLeavesNow) {
  const auto first = Legs(Ask(Earliest("west", "east", "07:30:00")).journey());
  ASSERT_FALSE(first.empty());
  EXPECT_EQ(Legs(Ask(Between<v1::GetEarliestArrivalRequest>("west", "east")).journey()), first);
  const auto pareto = Ask(Between<v1::GetParetoJourneysRequest>("west", "east"));
  EXPECT_THAT(pareto.journeys(), testing::Contains(testing::ResultOf(Legs, first)));
  const auto profile = Ask(Between<v1::GetProfileRequest>("west", "east"));
  EXPECT_THAT(profile.journeys(), testing::Contains(testing::ResultOf(Legs, first)));
  EXPECT_EQ(profile.end_time().seconds() - profile.start_time().seconds(), 3600);
}

TEST_F(JourneyTest, AbsurdTimeIsRefused) {
  ExpectInvalid("departure_time { seconds: 0 }",
                "departure_time 1970-01-01T00:00:00Z is outside the years 1980 to 2199");
  ExpectInvalid("departure_time { seconds: 1748844000000 }", "seconds: 1748844000000");
  ExpectInvalid("departure_time { seconds: 9223372036854775807 nanos: 1 }", "is outside the years");
  ExpectInvalid("departure_time { nanos: -1 }", "nanos: -1} is not a valid Timestamp");
  ExpectInvalid("departure_time { nanos: 1000000000 }", "is not a valid Timestamp");
}

TEST_F(JourneyTest, OptionOutsideItsRangeIsRefused) {
  const auto limit = [](const std::string& text) { return "options { limits { " + text + " } }"; };
  ExpectInvalid(limit("max_transfers: 32"), "options.limits.max_transfers 32 is outside");
  ExpectInvalid(limit("max_transfers: -1"), "options.limits.max_transfers -1 is outside");
  ExpectInvalid(limit("max_duration {}"), "max_duration 0s is outside the range 1s to 72h");
  ExpectInvalid(limit("max_duration { seconds: 4294967396 }"), "is outside the range");
  ExpectInvalid(limit("max_duration { seconds: 1 nanos: 500000000 }"),
                "max_duration 1.5s is not a whole number of seconds");
  ExpectInvalid(limit("search_horizon { seconds: 604801 }"), "search_horizon 168h1s is outside");
  ExpectInvalid(limit("pareto_slack { seconds: -1 }"), "pareto_slack -1s is outside");
  ExpectInvalid("options { max_staleness { seconds: 3600 nanos: 1 } }", "options.max_staleness 1h");
  ExpectInvalid("options { max_staleness { seconds: 1 nanos: -1 } }", "is not a valid Duration");

  EXPECT_TRUE(Ask(With(limit("max_transfers: 31 max_duration { seconds: 259200 } "
                             "search_horizon { seconds: 604800 } pareto_slack { seconds: 86400 }")))
                  .has_journey());
  EXPECT_TRUE(Ask(With("options { max_staleness { nanos: 500000000 } }")).has_journey());
}

TEST_F(JourneyTest, ProfileWindowMustRunForwardWithinTheSearchHorizon) {
  EXPECT_THAT(Try(Profile("09:00:00", "08:00:00")),
              FailsWith(grpc::INVALID_ARGUMENT,
                        "end_time 2025-06-02T06:00:00Z is not after start_time 2025-06-02T07:00"));
  EXPECT_THAT(Try(Profile("08:00:00", "08:00:00")),
              FailsWith(grpc::INVALID_ARGUMENT, "is not after"));

  v1::GetProfileRequest request = Profile("08:00:00", "09:00:00");
  request.mutable_options()->mutable_limits()->mutable_search_horizon()->set_seconds(3600);
  EXPECT_EQ(Ask(request).journeys_size(), 2);
  *request.mutable_end_time() = At("09:00:01");
  EXPECT_THAT(Try(request), FailsWith(grpc::INVALID_ARGUMENT, "search_horizon (1h)"));
}

using BasicLabelsTest = ServerFixture;

TEST_F(BasicLabelsTest, HaveNoTransferLimitAndLeaveParetoToTheScan) {
  StartOnTinyFeed({"--labels=basic"});
  EXPECT_EQ(Status().labels().kind(), v1::LABEL_KIND_BASIC);
  const auto earliest = Ask(Earliest("west", "east", "08:00:00"));
  EXPECT_EQ(TimeOfDay(earliest.journey().arrival_time()), "08:35:00");
  EXPECT_EQ(earliest.info().engine(), v1::ENGINE_LABELS);
  EXPECT_FALSE(earliest.info().limits().has_max_transfers());

  auto request = Between<v1::GetParetoJourneysRequest>("west", "east");
  *request.mutable_departure_time() = At("08:00:00");
  const auto pareto = Ask(request);
  EXPECT_EQ(pareto.journeys_size(), 2);
  EXPECT_EQ(pareto.info().engine(), v1::ENGINE_SCAN);
}

}  // namespace
}  // namespace hubline
