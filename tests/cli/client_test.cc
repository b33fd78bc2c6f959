// What the C++ library does that no command shows.

#include "clients/cpp/client.h"

#include <gmock/gmock.h>

#include <future>
#include <map>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/cli/cli_fixture.h"
#include "tests/server/eventually.h"
#include "tests/server/scrape.h"

namespace hubline {
namespace {

constexpr int64_t kEightOClock = 1'772'607'600;  // On the fixture's date.

v1::GetEarliestArrivalRequest FromAbbeyTo(const std::string& destination) {
  v1::GetEarliestArrivalRequest request;
  request.mutable_origin()->set_stop_id("A");
  request.mutable_destination()->set_stop_id(destination);
  request.mutable_departure_time()->set_seconds(kEightOClock);
  return request;
}

// Every other one fails.
v1::PlanJourneysRequest StreamedQuestion(uint64_t id) {
  v1::PlanJourneysRequest request;
  request.set_request_id(id);
  *request.mutable_earliest_arrival() = FromAbbeyTo(id % 2 == 0 ? "C" : "nowhere");
  return request;
}

TEST_F(CliTest, ClientGetsAnAnswerToEachStreamedQuestion) {
  uint64_t sent = 0;
  const auto next = [&sent]() -> std::optional<v1::PlanJourneysRequest> {
    if (sent == 1000) return std::nullopt;
    return StreamedQuestion(sent++);
  };
  std::map<uint64_t, v1::PlanJourneysResponse> answers;
  const auto take = [&answers](const v1::PlanJourneysResponse& answer) {
    return answers.emplace(answer.request_id(), answer).second;
  };
  EXPECT_EQ(Client(server->address()).PlanJourneys(next, take), absl::OkStatus());
  ASSERT_EQ(std::ssize(answers), 1000);
  EXPECT_EQ(answers[998].earliest_arrival().journey().arrival_time().seconds(),
            kEightOClock + 2400);
  EXPECT_EQ(answers[999].failure().code(), static_cast<int>(absl::StatusCode::kNotFound));
}

TEST_F(CliTest, ClientCanLeaveAnEndlessStream) {
  const auto next = [] { return std::optional(StreamedQuestion(0)); };
  int taken = 0;
  const auto take = [&taken](const v1::PlanJourneysResponse& /*answer*/) { return ++taken < 3; };
  EXPECT_EQ(Client(server->address()).PlanJourneys(next, take), absl::OkStatus());
  EXPECT_EQ(taken, 3);
}

TEST_F(CliTest, ClientRetriesOnlyWhatIsUnavailable) {
  const auto count_is = [&](const std::string& code, int count) {
    const std::string line = absl::StrCat(R"(hubline_requests_total{code=")", code,
                                          R"(",rpc="GetEarliestArrival"} )", count, "\n");
    return Scrape(server->metrics_address()).find(line) != std::string::npos;
  };
  const Client client = Client(server->address()).WithRetries(100);
  EXPECT_TRUE(absl::IsNotFound(client.GetEarliestArrival(FromAbbeyTo("nowhere")).status()));
  EXPECT_TRUE(count_is("NOT_FOUND", 1));

  v1::GetEarliestArrivalRequest request = FromAbbeyTo("C");
  request.mutable_options()->mutable_min_version()->set_sequence(1);
  auto answer = std::async(std::launch::async, [&] { return client.GetEarliestArrival(request); });
  EXPECT_TRUE(Eventually([&] { return !count_is("UNAVAILABLE", 0); }));
  Hubline({"delay", "--trip=second", "--date=20260304", "--cancel"});
  EXPECT_EQ(answer.get().value().journey().arrival_time().seconds(), kEightOClock + 3600);
}

TEST_F(CliTest, ClientResumesAWatchByIdOnTheNextServer) {
  const std::string address = server->address();
  const Client client = Client(address).WithRetries(100);
  v1::WatchJourneyRequest request;
  request.set_journey_id(client.GetEarliestArrival(FromAbbeyTo("C")).value().journey().id());
  std::vector<v1::WatchState> states;
  const auto take = [&](const v1::WatchJourneyResponse& news) {
    states.push_back(news.state());
    if (states.size() > 1) return true;
    server.reset();
    server = ServerProcess::Start({"--gtfs=" + (folder.path() / "feed").string(),
                                   "--listen=" + address, "--now=2026-03-04T09:00:00+01:00"})
                 .value();
    return true;
  };
  EXPECT_EQ(client.WatchJourney(request, take), absl::OkStatus());
  EXPECT_THAT(states, testing::ElementsAre(v1::WATCH_STATE_HOLDS, v1::WATCH_STATE_OVER));
}

}  // namespace
}  // namespace hubline
