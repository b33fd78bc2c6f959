// Which feeds a server takes and how, and what it says of them.

#include <algorithm>
#include <string>
#include <vector>

#include "tests/server/feed_files.h"
#include "tests/server/run_program.h"
#include "tests/server/scrape.h"
#include "tests/server/server_fixture.h"
#include "tests/support/http_server.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

// A ship from beside the tiny feed's isle, at 09:00 in London, which is 10:00 in Rome.
void WriteShipFeed(const ScratchFolder& folder) {
  folder.Write("sea/agency.txt", "agency_name,agency_timezone\nShips,Europe/London\n");
  folder.Write("sea/feed_info.txt", "feed_version\nsummer\n");
  folder.Write("sea/stops.txt",
               "stop_id,stop_name,stop_lat,stop_lon\nisle,Quay,45.201,9\nfar,Far,45.5,9\n");
  folder.Write("sea/routes.txt", "route_id,route_short_name,route_type\nA,S,4\n");
  folder.Write("sea/calendar_dates.txt",
               "service_id,date,exception_type\ndaily,20250602,1\ndaily,20250604,1\n");
  folder.Write("sea/trips.txt", "route_id,service_id,trip_id\nA,daily,a1\nA,never,lost\n");
  folder.Write("sea/stop_times.txt",
               "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
               "a1,09:00:00,09:00:00,isle,1\na1,10:00:00,10:00:00,far,2\n");
}

class FeedsTest : public ServerFixture {
 protected:
  FeedsTest() { WriteShipFeed(other); }

  std::string TownFlag() const { return "--gtfs=town=" + feed.path().string(); }
  std::string SeaFlag() const { return "--gtfs=" + (other.path() / "sea/").string(); }

  static std::string Refusal(std::vector<std::string> flags, int exit_code) {
    flags.insert(flags.begin(), {ServerProgram(), "--listen=127.0.0.1:0", "--metrics_listen="});
    const ProgramResult result = RunProgram(flags);
    EXPECT_EQ(result.exit_code, exit_code) << result.err;
    EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << result.err;
    return result.err;
  }

  void WriteTransfers(const std::string& rows) {
    feed.Write(
        "transfers.txt",
        "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type,min_transfer_time\n" + rows);
  }

  ScratchFolder other;
};

TEST_F(FeedsTest, JourneyCrossesFeedsAndZones) {
  Start({TownFlag(), SeaFlag(), kNowFlag});
  const auto request = Earliest("town:pier", "sea:far", "08:00:00");
  const auto reply = Ask(request);
  EXPECT_THAT(Legs(reply.journey()), ElementsAre("town:ferry town:pier 09:40:00 town:isle 09:50:00",
                                                 "walk town:isle 09:50:00 sea:isle 09:51:33",
                                                 "sea:a1 sea:isle 10:00:00 sea:far 11:00:00"));
  EXPECT_EQ(reply.info().time_zone(), "Europe/Rome");
  EXPECT_TRUE(reply.info().several_time_zones());
  EXPECT_THAT(Try(Earliest("town:pier", "far", "08:00:00")),
              FailsWith(grpc::NOT_FOUND, R"("far" lacks the name of its feed, as in "sea:far")"));

  EXPECT_TRUE(Report({Late("sea:a1", 1, 60)}).verdicts(0).accepted());
  EXPECT_EQ(TimeOfDay(Ask(request).journey().arrival_time()), "11:01:00");
}

TEST_F(FeedsTest, LoneFeedKeepsItsIdsBareEvenWithAName) {
  Start({TownFlag(), kNowFlag});
  const auto reply = Ask(Earliest("west", "hub", "08:00:00"));
  EXPECT_THAT(Legs(reply.journey()), ElementsAre("a1 west 08:10:00 hub1 08:20:00"));
  EXPECT_FALSE(reply.info().several_time_zones());
}

TEST_F(FeedsTest, StatusAndLogTellOfEachFeed) {
  Start({TownFlag(), SeaFlag(), "--now=2025-06-10T12:00:00Z"});
  const auto status = Status();
  EXPECT_EQ(status.schedule().stops(), 12);
  ASSERT_EQ(status.feeds_size(), 2);
  EXPECT_EQ(status.feeds(0).ShortDebugString(),
            R"(name: "town" source: ")" + feed.path().string() +
                R"(" time_zone: "Europe/Rome" first_service_date: "20250601" )"
                R"(last_service_date: "20250630" agencies: 1 stops: 10 stations: 1 routes: 3 )"
                R"(trips: 6 calls: 14)");
  const v1::FeedReport& sea = status.feeds(1);
  EXPECT_EQ(sea.name(), "sea");
  EXPECT_EQ(sea.time_zone(), "Europe/London");
  EXPECT_EQ(sea.feed_version(), "summer");
  EXPECT_EQ(sea.last_service_date(), "20250604");
  ASSERT_EQ(sea.problems(), 1);
  EXPECT_EQ(sea.problem_groups(0).file(), "trips.txt");
  EXPECT_EQ(sea.problem_groups(0).examples(0).line(), 3);

  EXPECT_THAT(server->Log(), AllOf(HasSubstr("feed sea: trips.txt line 3: "),
                                   HasSubstr("feed sea does not cover today, 2025-06-10"),
                                   HasSubstr("--now=2025-06-02T08:00:00+01:00"),
                                   Not(HasSubstr("feed town does not cover"))));
  EXPECT_THAT(Scrape(server->metrics_address()), HasSubstr("\nhubline_feed_problems 1\n"));
}

TEST_F(FeedsTest, SeveralFeedsNeedNamesThatKeepThemApart) {
  EXPECT_THAT(Refusal({"--gtfs=a/gtfs.zip", "--gtfs=b/gtfs.zip"}, 2),
              HasSubstr(R"("gtfs" of b/gtfs.zip is another feed's too; give one as in --gtfs=)"));
  EXPECT_THAT(Refusal({"--gtfs=a.zip", "--gtfs=my city.zip"}, 2),
              HasSubstr(R"("my city" of my city.zip is not 1 to 64)"));
  EXPECT_THAT(Refusal({TownFlag(), "--gtfs=absent.zip"}, 1), HasSubstr("absent.zip"));
}

TEST_F(FeedsTest, StrictRefusesAnyProblem) {
  EXPECT_THAT(Refusal({TownFlag(), SeaFlag(), "--strict"}, 1),
              AllOf(HasSubstr("sea/\": --strict"), HasSubstr("trips.txt line 3: ")));
  StartOnTinyFeed({"--strict"});
  EXPECT_EQ(Status().feeds(0).problems(), 0);
}

TEST_F(FeedsTest, UrlIsServedAndItsSecretsAreNeverShown) {
  HttpServer host;
  const std::string url =
      "http://me:secret@127.0.0.1:" + std::to_string(host.port()) + "/city.zip?key=secret";
  const auto hides = Not(HasSubstr("secret"));
  EXPECT_THAT(Refusal({"--gtfs=" + url}, 1), AllOf(HasSubstr("404"), hides));
  host.Serve({.body = "<html>"});
  EXPECT_THAT(Refusal({"--gtfs=" + url}, 1), AllOf(HasSubstr("not a zip"), hides));
  for (const std::string slip : {"--gtsf=", "--gtfs=my city=", "--gtfs=s", "--now=", ""}) {
    EXPECT_THAT(Refusal({slip + url}, 2), hides);
  }
  EXPECT_THAT(Refusal({"--gtfs=" + url, "--gtfs=" + url}, 2), hides);

  host.Serve({.body = ZipOf(feed.path())});
  Start({"--gtfs=" + url, kNowFlag, "--log_level=debug"});
  EXPECT_TRUE(Ask(Earliest("west", "east", "08:00:00")).has_journey());
  EXPECT_EQ(host.requests().back().target, "/city.zip?key=secret");
  EXPECT_EQ(Status().feeds(0).name(), "city");
  EXPECT_EQ(Status().feeds(0).source(), host.Url("/..."));
  host.Serve({.status = 500});
  EXPECT_THAT(Try(v1::ReloadScheduleRequest()).error_message(), AllOf(HasSubstr("500"), hides));
  EXPECT_THAT(server->Log() + Status().DebugString() + Scrape(server->metrics_address()), hides);
}

TEST_F(FeedsTest, StayingSeatedIsOneRideWithNoWalk) {
  WriteTransfers(",,a1,b1,4,\n");
  StartOnTinyFeed();
  auto request = Earliest("west", "east", "08:00:00");
  for (const int max_transfers : {0, 20}) {  // Labels answer the first, and the scan the second.
    request.mutable_options()->mutable_limits()->set_max_transfers(max_transfers);
    const v1::Journey journey = Ask(request).journey();
    ASSERT_THAT(Legs(journey),
                ElementsAre("a1 west 08:10:00 hub1 08:20:00", "b1 hub2 08:25:00 east 08:35:00"));
    EXPECT_EQ(journey.rides(), 1);
    EXPECT_EQ(journey.transfers(), 0);
    EXPECT_FALSE(journey.legs(0).ride().stays_seated());
    EXPECT_TRUE(journey.legs(1).ride().stays_seated());
  }
}

TEST_F(FeedsTest, BlocksLinkTripsOnlyBehindTheFlag) {
  ReplaceInFile(feed.path() / "stop_times.txt", "08:25:00,hub2", "08:25:00,hub1");
  ReplaceInFile(feed.path() / "trips.txt", "trip_short_name", "block_id");
  ReplaceInFile(feed.path() / "trips.txt", "b1,,", "b1,,101");
  StartOnTinyFeed();
  EXPECT_EQ(Ask(Earliest("west", "east", "08:00:00")).journey().rides(), 2);
  StartOnTinyFeed({"--link_blocks"});
  const v1::Journey journey = Ask(Earliest("west", "east", "08:00:00")).journey();
  EXPECT_EQ(journey.rides(), 1);
  EXPECT_EQ(TimeOfDay(journey.arrival_time()), "08:35:00");
}

TEST_F(FeedsTest, WalkOfAChangeTakesTheTimeOfItsTripsOwnRule) {
  WriteTransfers("east,pier,b2,ferry,2,400\n");
  StartOnTinyFeed();
  EXPECT_THAT(Legs(Ask(Earliest("hub", "isle", "08:00:00")).journey()),
              ElementsAre("b2 hub2 08:55:00 east 09:05:00", "walk east 09:05:00 pier 09:11:40",
                          "ferry pier 09:20:00 isle 09:30:00"));
  EXPECT_EQ(Status().schedule().stops(), 10);
}

TEST_F(FeedsTest, LabelMemoryShortensTheHorizonAndSaysSo) {
  const auto request = Earliest("central", "airport", "23:00:00");
  Start({kNowFlag, "--demo_stops=200"});
  Report({}, /*wait_for_labels=*/true);
  const v1::LabelStatus whole = Status().labels();
  const v1::Journey wanted = Ask(request).journey();
  EXPECT_FALSE(whole.horizon_shortened());
  EXPECT_THAT(server->Log(), Not(HasSubstr("--label_memory")));

  const int64_t limit = whole.bytes() / 2;
  Start({kNowFlag, "--demo_stops=200", "--label_memory=" + std::to_string(limit) + "B"});
  Report({}, /*wait_for_labels=*/true);
  const v1::LabelStatus part = Status().labels();
  EXPECT_TRUE(part.horizon_shortened());
  EXPECT_EQ(part.memory_limit_bytes(), limit);
  EXPECT_LE(part.bytes(), limit);
  EXPECT_LT(part.horizon().last().seconds(), whole.horizon().last().seconds());
  EXPECT_EQ(Ask(request).journey().arrival_time().seconds(), wanted.arrival_time().seconds());
  EXPECT_TRUE(server->AwaitLog("to fit --label_memory").ok());
  EXPECT_THAT(Scrape(server->metrics_address()),
              HasSubstr("\nhubline_label_horizon_shortened 1\n"));
}

}  // namespace
}  // namespace hubline
