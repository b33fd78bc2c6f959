// `stops`, `departures` and `trip`.

#include <gmock/gmock.h>

#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

TEST_F(CliTest, StopsAreFoundByNameOrDistance) {
  EXPECT_EQ(Hubline({"stops", "brucke"}).out, "Brücke [B] (lines 7, T1)\n");
  EXPECT_EQ(Hubline({"stops", "--near=48.2,11"}).out,
            "Castle [C] (line 7), 0 m\nWell [W], 120 m\n");
  EXPECT_EQ(Hubline({"stops", "atlantis"}).out, "No stop fits.\n");
  const ProgramResult cut = Hubline({"stops", "--near=48.2,11", "--limit=1"});
  EXPECT_EQ(cut.out, "Castle [C] (line 7), 0 m\n");
  EXPECT_THAT(cut.err, HasSubstr("listed 1 of 2 stops"));
}

TEST_F(CliTest, AllStopsAreListedAsHarmlessText) {
  EXPECT_THAT(Hubline({"stops", "--csv"}).out,
              AllOf(StartsWith("stop_id,stop_name,stop_lat,stop_lon,kind,station_id,platform_code,"
                               "distance_meters\nA,Abbey,48,11,platform,,,\n"),
                    HasSubstr("\n'=X,Odd\\x1b[2JStop,48.3,11,"), Not(HasSubstr("\x1b"))));
  EXPECT_EQ(Hubline({"stops", "--limit=2"}).out, "Abbey [A]\nBrücke [B]\n");
}

TEST_F(CliTest, DeparturesShowDelaysAndCancellations) {
  Hubline({"delay", "--trip=slow", "--date=20260304", "--stop=A", "--delay=7m"});
  Hubline({"delay", "--trip=first", "--date=20260304", "--cancel"});
  EXPECT_THAT(Hubline({"departures", "Abbey", "--limit=2", "--min_version=2"}).out,
              StartsWith("Wed 2026-03-04\n"
                         "  08:05:00  Abbey [A]  Tram T1 towards Riverside (trip first of 20260304)"
                         "  (cancelled)\n"
                         "  08:07:00  Abbey [A]  Bus 7 towards Old Town (trip slow of 20260304)"
                         "  (7m late, scheduled 08:00:00)\n"
                         "\nTimes in Europe/Berlin. From version 2 of schedule "));
  EXPECT_THAT(Hubline({"departures", "A", "--modes=tram", "--schedule_only"}).out,
              AllOf(HasSubstr("trip first"), Not(HasSubstr("Bus")), Not(HasSubstr("cancelled"))));
  EXPECT_THAT(Hubline({"departures", "A", "--at=9:00", "--window=1h"}).out,
              StartsWith("No departure before Wed 2026-03-04 10:00:00.\n"));
}

TEST_F(CliTest, TripShowsEachCall) {
  Hubline({"delay", "--trip=slow", "--date=20260304", "--stop=B", "--skip"});
  EXPECT_THAT(Hubline({"trip", "slow"}).out,
              StartsWith("Bus 7 towards Old Town (trip slow of 20260304)\n"
                         "  08:00:00  Abbey [A]\n"
                         "  08:20:00  Brücke [B]  (skipped)\n"
                         "  09:00:00  Castle [C]\n"));
  EXPECT_THAT(Hubline({"trip", "slow", "--date=2026-03-05"}).out, HasSubstr("of 20260305"));
  EXPECT_EQ(Hubline({"trip", "ghost"}).exit_code, 1);
}

}  // namespace
}  // namespace hubline
