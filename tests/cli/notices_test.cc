// `alerts`, `vehicles`, `validate --realtime`, and alerts and vehicles in other commands.

#include <gmock/gmock.h>

#include "io/realtime/feed_message.h"
#include "tests/cli/cli_fixture.h"
#include "tests/server/snapshots.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

constexpr int64_t kSevenOClock = 1'772'604'000;

TEST_F(CliTest, AlertsAndVehiclesAreListedAndCounted) {
  EXPECT_EQ(Hubline({"alerts"}).out, "No alert fits.\n");
  EXPECT_THAT(
      Hubline({"realtime", "push", "--source=city", "-"}, NoticeBytes(kSevenOClock, "B", "slow"))
          .out,
      HasSubstr("Alerts   1 of 1 matched"));
  EXPECT_THAT(Hubline({"alerts", "--language=it", "--stop=Brücke"}).out,
              AllOf(StartsWith("Chiusa  (no service)\n"), HasSubstr("For stop B\n"),
                    HasSubstr("takes them out of journeys")));
  EXPECT_EQ(Hubline({"alerts", "--stop=A"}).out, "No alert fits.\n");
  EXPECT_THAT(Hubline({"alerts", "--json"}).out, HasSubstr(R"("alerts": [)"));
  EXPECT_THAT(Hubline({"vehicles", "--route=bus"}).out,
              AllOf(HasSubstr("few seats"), HasSubstr("Bus 7 towards Old Town (trip slow)")));
  EXPECT_EQ(Hubline({"vehicles", "--box=0,0,1,1"}).out, "No vehicle fits.\n");
  EXPECT_THAT(Hubline({"vehicles", "--json"}).out, HasSubstr(R"("vehicles": [)"));
  EXPECT_THAT(Hubline({"status"}).out, HasSubstr("1 platform and 0 trips, by alerts"));
  EXPECT_THAT(Hubline({"route", "A", "C"}).out, HasSubstr("| Vehicle "));
  EXPECT_THAT(Hubline({"departures", "A"}).out, HasSubstr("(few seats)"));
}

TEST_F(CliTest, AnAlertStaysTextWhereverItIsShown) {
  FeedMessage message = SnapshotOf(kSevenOClock, {});
  message.entities.push_back({.id = "a\x1b[2J",
                              .alert = Alert{.selectors = {{.route_id = "bus"}},
                                             .header = {{"Slow\r\n\x1b[2Jtoday"}},
                                             .description = {{"One\n\x1b[2JTwo"}}}});
  Hubline({"realtime", "push", "--source=city", "-"}, EncodeFeedMessage(message));
  const std::vector<std::vector<std::string>> commands = {{"alerts"},         {"route", "A", "C"},
                                                          {"plan", "A", "C"}, {"departures", "A"},
                                                          {"trip", "slow"},   {"routes", "bus"}};
  for (const std::vector<std::string>& command : commands) {
    EXPECT_THAT(Hubline(command).out,
                AllOf(HasSubstr("Slow \\x1b[2Jtoday\n"), Not(HasSubstr("\x1b"))))
        << command[0];
  }
  EXPECT_THAT(Hubline({"route", "A", "B", "--modes=tram"}).out, Not(HasSubstr("Slow")));
}

TEST_F(CliTest, ValidateMatchesRealtimeFilesWithNoServer) {
  constexpr int64_t kTenPastEight = kSevenOClock + 4200;
  const std::string feed = (folder.path() / "feed").string();
  const std::string updates = folder.Write(
      "updates.pb", SnapshotBytes(kTenPastEight, {LateTrip("slow", 60), LateTrip("ghost", 60)}));
  const std::string notices =
      folder.Write("notices.pb", NoticeBytes(kTenPastEight, "gone", "slow"));
  const ProgramResult result =
      Hubline({"validate", "--realtime", updates, feed, "--realtime=" + notices});
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_THAT(
      result.out,
      AllOf(
          HasSubstr("1 of 2 trip updates"), HasSubstr("0 of 1 matched; unknown_stop (1)"),
          HasSubstr("1 of 2 runs under way have live times (50%)\n    route T1 [tram]: 0 of 1\n")));
  EXPECT_THAT(Hubline({"validate", feed, "--realtime", updates, "--strict"}).err,
              HasSubstr("a trip update or an alert"));
  const ProgramResult page = Hubline({"validate", feed, "--realtime=-"}, "<html>");
  EXPECT_EQ(page.exit_code, 1);
  EXPECT_THAT(page.err, HasSubstr("standard input: "));
}

}  // namespace
}  // namespace hubline
