#include <gmock/gmock.h>

#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

TEST_F(CliTest, RouteShowsAnItinerary) {
  const ProgramResult result = Hubline({"route", "A", "W"});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, StartsWith(R"(Wed 2026-03-04 08:05:00 to 08:41:40, 36m40s, 2 rides
  08:05:00  Abbey [A]
            | Tram T1 towards Riverside (trip first of 20260304)
  08:15:00  Brücke [B]
            : Change, 7m, 5m to spare
  08:22:00  Brücke [B]
            | Bus 7 towards Old Town (trip second of 20260304)
  08:40:00  Castle [C]
            : Walk 1m40s, 120 m (estimated)
  08:41:40  Well [W]

Times in Europe/Berlin. Answered by labels from version 0 of schedule )"));
}

TEST_F(CliTest, WalkGivesItsLengthAtTheTopOfItsJson) {
  EXPECT_EQ(Hubline({"walk", "W", "C"}).out, "Walk 1m40s, 120 m (estimated)\n");
  EXPECT_THAT(Hubline({"walk", "W", "C", "--json"}).out, HasSubstr("\n \"distanceMeters\": 120"));
}

TEST_F(CliTest, RouteShowsAWalkAlone) {
  EXPECT_THAT(Hubline({"route", "W", "C", "--at=9:00"}).out,
              StartsWith("Wed 2026-03-04 09:00:00 to 09:01:40, 1m40s, on foot\n"
                         "  09:00:00  Well [W]\n"
                         "            : Walk 1m40s, 120 m (estimated)\n"
                         "  09:01:40  Castle [C]\n"));
}

TEST_F(CliTest, RouteReadsEachFormOfTime) {
  for (const char* time :
       {"8:06", "08:05:01", "2026-03-04 8:06", "2026-03-04T08:06:00", "2026-03-04T07:06:00Z",
        "2026-03-04t07:05:00.5z", "2026-03-04T02:06:00-05:00", "2026-03-04 08:06+01:00"}) {
    EXPECT_THAT(Hubline({"route", "A", "C", "--at", time}).out,
                StartsWith("Wed 2026-03-04 08:30:00 to 09:30:00"))
        << time;
  }
  EXPECT_THAT(Hubline({"route", "A", "C", "--at=32:06"}).out, StartsWith("Thu 2026-03-05 08:30"));
}

TEST_F(CliTest, RouteRefusesTimesThatAreMalformedOrAmbiguous) {
  const std::pair<std::string, std::string> cases[] = {{"8:61", "is not a time"},
                                                       {"04/03/2026 8:00", "is not a time"},
                                                       {"2026-02-30 8:00", "is not a time"},
                                                       {"infinite-future", "is not a time"},
                                                       {"2026-03-29 2:30", "is skipped"},
                                                       {"2026-10-25 2:30", "comes twice"}};
  for (const auto& [time, reason] : cases) {
    const ProgramResult result = Hubline({"route", "A", "C", "--at", time});
    EXPECT_EQ(result.exit_code, 1) << time;
    EXPECT_THAT(result.err, AllOf(StartsWith("hubline: --at"), HasSubstr(time), HasSubstr(reason)));
  }
}

TEST_F(CliTest, RouteArrivesBy) {
  EXPECT_THAT(Hubline({"route", "A", "C", "--arrive_by=9:29"}).out,
              StartsWith("Wed 2026-03-04 08:05:00 to 08:40:00"));
  EXPECT_THAT(Hubline({"route", "A", "C", "--arrive_by=9:30"}).out,
              StartsWith("Wed 2026-03-04 08:30:00 to 09:30:00"));
}

TEST_F(CliTest, RouteListsParetoOptionsWithinTheSlack) {
  EXPECT_THAT(Hubline({"route", "A", "C", "--pareto"}).out,
              AllOf(HasSubstr("08:05:00 to 08:40:00, 35m, 2 rides\n"),
                    HasSubstr("08:00:00 to 09:00:00, 1h, 1 ride\n")));
  EXPECT_THAT(Hubline({"route", "A", "C", "--pareto", "--pareto_slack=19m"}).out,
              AllOf(HasSubstr("2 rides"), Not(HasSubstr("1 ride"))));
}

TEST_F(CliTest, RouteShowsCallsOnRequest) {
  EXPECT_THAT(Hubline({"route", "A", "C", "--max_transfers=0"}).out,
              AllOf(HasSubstr("trip slow"), Not(HasSubstr("[B]"))));
  EXPECT_THAT(Hubline({"route", "A", "C", "--max_transfers=0", "--calls"}).out,
              HasSubstr("| 08:20:00  Brücke [B]\n"));
}

TEST_F(CliTest, NoJourneyIsASuccessWithItsReasonAndLimits) {
  const ProgramResult result =
      Hubline({"route", "A", "C", "--max_duration=10m", "--search_horizon=3h"});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_THAT(result.out,
              StartsWith("No journey: none fits the limits.\n"
                         "Limits: --max_transfers=7 --max_duration=10m --search_horizon=3h"));
  EXPECT_THAT(Hubline({"route", "Z", "C"}).out, HasSubstr("boarded at the origin"));
  EXPECT_THAT(Hubline({"route", "A", "C", "--at=2030-01-01 8:00"}).out,
              HasSubstr("does not cover that date"));
}

TEST_F(CliTest, RoutePassesOnTheServersRefusal) {
  const ProgramResult result = Hubline({"route", "A", "nowhere"});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err, AllOf(HasSubstr("destination"), HasSubstr("nowhere")));
  EXPECT_THAT(Hubline({"route", "A", "C", "--max_staleness=2h"}).err, HasSubstr("max_staleness"));
}

TEST_F(CliTest, ProfileCoversAnHourUnlessTold) {
  const auto early = HasSubstr("08:05:00 to 08:40:00");
  const auto late = HasSubstr("08:30:00 to 09:30:00");
  EXPECT_THAT(Hubline({"profile", "A", "C", "--at=7:30"}).out, AllOf(early, Not(late)));
  EXPECT_THAT(Hubline({"profile", "A", "C", "--at=7:31"}).out, AllOf(early, late));
  EXPECT_THAT(Hubline({"profile", "A", "C", "--at=2026-03-06 6:00", "--until=9:00"}).out,
              AllOf(StartsWith("Fri 2026-03-06"), early, late));
}

TEST_F(CliTest, RouteReadsWordsForDays) {
  EXPECT_THAT(Hubline({"route", "A", "C", "--at=tomorrow 8:06"}).out,
              StartsWith("Thu 2026-03-05 08:30"));
  EXPECT_THAT(Hubline({"route", "A", "C", "--at=Yesterday 8:06"}).out,
              StartsWith("Tue 2026-03-03 08:30"));
  EXPECT_THAT(Hubline({"route", "A", "C", "--at=tomorrow now"}).err, HasSubstr("is not a time"));
}

TEST_F(CliTest, RouteTakesNamesAndListsCandidates) {
  EXPECT_THAT(Hubline({"route", "abb", "BRUCKE"}).out,
              AllOf(HasSubstr("08:05:00  Abbey [A]"), HasSubstr("08:15:00  Brücke [B]")));
  const ProgramResult result = Hubline({"route", "A", "l"});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(result.err, AllOf(HasSubstr(R"(destination "l" is ambiguous)"),
                                HasSubstr("Castle [C]; Well [W]")));
}

TEST_F(CliTest, RouteTakesPointsAndListsOfStops) {
  EXPECT_THAT(
      Hubline({"route", "47.999,11", "C=2m,B=1h"}).out,
      AllOf(StartsWith("Wed 2026-03-04 08:03:27 to 08:42:00"),
            HasSubstr("  08:03:27  47.999,11\n            : Walk 1m33s, 111 m (estimated)\n"),
            HasSubstr("  08:42:00  Destination\n")));
  EXPECT_THAT(Hubline({"route", "47.999,11", "C", "--walk_speed=10"}).out,
              StartsWith("Wed 2026-03-04 08:04:48"));
  EXPECT_THAT(Hubline({"route", "-47.999,11", "C"}).out, HasSubstr("boarded at the origin"));
}

TEST_F(CliTest, RouteKeepsToEachRestriction) {
  const std::pair<std::string, std::string> cases[] = {
      {"--modes=bus,ferry", "trip slow"},
      {"--ban_route=tram", "trip slow"},
      {"--ban_trip=second", "Bus 7 towards Old Town (trip slow"},
      {"--ban_stop=Brücke", "08:00:00 to 09:00:00"},
      {"--change_margin=6m", "08:00:00 to 09:00:00"},
      {"--ban_agency=a", "No journey"},
      {"--via=N1", "No journey"},
      {"--wheelchair", "08:05:00 to 08:40:00"},
      {"--wheelchair_confirmed", "No journey"},
      {"--bike_confirmed", "No journey"}};
  for (const auto& [flag, text] : cases) {
    EXPECT_THAT(Hubline({"route", flag, "A", "C"}).out, HasSubstr(text)) << flag;
  }
}

TEST_F(CliTest, ParetoArrivesByAndAFullProfileKeepsFewerRides) {
  const auto both = AllOf(HasSubstr("08:05:00 to 08:40:00"), HasSubstr("08:00:00 to 09:00:00"));
  EXPECT_THAT(Hubline({"route", "A", "C", "--pareto", "--arrive_by=9:00"}).out, both);
  EXPECT_THAT(Hubline({"profile", "A", "C", "--at=7:30", "--full"}).out, both);
}

TEST_F(CliTest, ProfileLeadsToItsNextPage) {
  const std::string first = Hubline({"profile", "A", "C", "--at=8:00", "--page_size=1"}).out;
  ASSERT_THAT(first, AllOf(HasSubstr("08:05:00 to"), Not(HasSubstr("08:30:00 to")),
                           HasSubstr("\nLater: --page=")));
  std::string flag = first.substr(first.rfind("--page="));
  flag.pop_back();
  EXPECT_THAT(Hubline({"profile", "A", "C", flag}).out, StartsWith("Wed 2026-03-04 08:30:00 to"));
}

TEST_F(CliTest, JsonIsTheServersReply) {
  EXPECT_THAT(Hubline({"route", "A", "C", "--json"}).out,
              AllOf(StartsWith("{"), HasSubstr(R"("arrivalTime": "2026-03-04T07:40:00Z")"),
                    HasSubstr(R"("tripId": "second")"), HasSubstr(R"("engine": "ENGINE_LABELS")")));
}

TEST_F(CliTest, AStopWithoutANameGoesByItsId) {
  EXPECT_THAT(Hubline({"route", "N1", "N2"}).out,
              AllOf(HasSubstr("  11:00:00  N1\n"), HasSubstr("Bus 7 towards N2 (trip bare"),
                    HasSubstr("  11:10:00  N2\n")));
}

TEST_F(CliTest, FeedTextCannotSteerTheTerminal) {
  EXPECT_THAT(Hubline({"route", "=X", "C"}).out,
              AllOf(HasSubstr(R"(Odd\x1b[2JStop [=X])"), HasSubstr(R"(towards Odd\x1b[2JSign)"),
                    Not(HasSubstr("\x1b"))));
  EXPECT_THAT(Hubline({"route", "=X", "C", "--json"}).out,
              AllOf(HasSubstr(R"(Odd\u001b[2JStop)"), Not(HasSubstr("\x1b"))));
}

}  // namespace
}  // namespace hubline
