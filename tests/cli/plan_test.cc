// `plan`, and following one of its options with `journey` and `watch`.

#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "tests/cli/cli_fixture.h"
#include "tests/server/child_process.h"
#include "tests/server/eventually.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class CliPlanTest : public CliTest {
 protected:
  // The rest of the first line of its output that has `label`.
  std::string Printed(const std::vector<std::string>& arguments, const std::string& label) const {
    const ProgramResult result = Hubline(arguments);
    const size_t found = result.out.find(label);
    if (found == std::string::npos) return result.err;
    const size_t start = found + label.size();
    return result.out.substr(start, result.out.find('\n', start) - start);
  }

  static bool ComesToPrint(const ChildProcess& process, const std::string& text) {
    return Eventually([&] { return absl::StrContains(process.Out(), text); });
  }
};

TEST_F(CliPlanTest, ShowsEachOptionWithItsRidesAndTags) {
  const ProgramResult result = Hubline({"plan", "A", "W"});
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_THAT(
      result.out,
      AllOf(StartsWith("Wed 2026-03-04 08:05:00 to 08:41:40, 36m40s, 2 rides, walk 1m40s (120 m): "
                       "best\n"
                       "  08:05:00  Tram T1 from Abbey [A] to Brücke [B]\n"
                       "  08:22:00  Bus 7 from Brücke [B] to Castle [C]  (5m to spare)\n"),
            HasSubstr("1 ride, walk 1m40s (120 m): fewer rides"),
            HasSubstr("Times in Europe/Berlin. Answered by ")));
  EXPECT_THAT(Hubline({"plan", "W", "C"}).out, HasSubstr("on foot, 120 m: best, walk alone\n"));
  EXPECT_THAT(Hubline({"plan", "A", "C", "--legs"}).out, HasSubstr(": Change, 7m, 5m to spare\n"));
  EXPECT_THAT(Hubline({"plan", "Z", "C"}).out, StartsWith("No journey: no trip can be boarded"));
}

TEST_F(CliPlanTest, TakesTimesRestrictionsAndWalkingForEachEnd) {
  const std::pair<std::string, std::string> cases[] = {
      {"--at=8:06", "Wed 2026-03-04 08:28:27 to 09:31:33"},
      {"--arrive_by=9:00", "Wed 2026-03-04 08:03:27 to 08:41:33"},
      {"--modes=bus", "Wed 2026-03-04 07:58:27 to 08:41:33"},
      {"--origin_walk_speed=10", "Wed 2026-03-04 08:04:48 to 08:41:33"},
      {"--destination_walk_speed=10", "Wed 2026-03-04 08:03:27 to 08:40:12"},
      {"--origin_walk_radius_m=50", "No journey: no trip can be boarded"},
      {"--destination_walk_radius_m=50", "No journey: no trip can be left"}};
  for (const auto& [flag, text] : cases) {
    EXPECT_THAT(Hubline({"plan", "47.999,11", "48.199,11", flag}).out, StartsWith(text)) << flag;
  }
}

TEST_F(CliPlanTest, PassesEachPreferenceToTheServer) {
  for (const std::string name : {"count", "walk_reluctance", "wait_reluctance"}) {
    EXPECT_THAT(Hubline({"plan", "A", "C", "--" + name + "=21"}).err, HasSubstr(name + " 21"));
  }
  EXPECT_THAT(Hubline({"plan", "A", "C", "--change_penalty=2h"}).err,
              HasSubstr("change_penalty 2h"));
}

TEST_F(CliPlanTest, LeadsToEarlierAndLaterOptions) {
  const std::string later = Printed({"plan", "N1", "N2", "--count=1"}, "Later: ");
  EXPECT_THAT(Hubline({"plan", "N1", "N2", later}).out, StartsWith("Thu 2026-03-05 11:00:00"));
  const std::string earlier = Printed({"plan", "N1", "N2", "--count=1"}, "Earlier: ");
  EXPECT_THAT(Hubline({"plan", "N1", "N2", earlier}).out, HasSubstr("Tue 2026-03-03 11:00:00"));
}

TEST_F(CliPlanTest, JsonHoldsTheOptionsAndFeedTextStaysText) {
  EXPECT_THAT(Hubline({"plan", "A", "C", "--json"}).out,
              AllOf(StartsWith("{\n \"journeys\": ["), HasSubstr("JOURNEY_TAG_BEST")));
  EXPECT_THAT(Hubline({"plan", "=X", "C"}).out,
              AllOf(HasSubstr(R"(from Odd\x1b[2JStop [=X])"), Not(HasSubstr("\x1b"))));
}

TEST_F(CliPlanTest, JourneyShowsThePresentStateOfAnOption) {
  const std::string id = Printed({"plan", "A", "C", "--ids"}, "  Id ");
  EXPECT_THAT(Hubline({"journey", id}).out,
              StartsWith("Version 0: the journey holds.\nWed 2026-03-04 08:05:00 to 08:40:00"));
  Hubline({"delay", "--trip=second", "--date=20260304", "--stop=B", "--skip"});
  EXPECT_THAT(Hubline({"journey", id}).out,
              StartsWith("Version 1: trip second does not stop at Brücke [B]. Instead:\n"));
  EXPECT_THAT(Hubline({"journey", id, "--json"}).out, HasSubstr("WATCH_STATE_BROKEN"));
  const ProgramResult damaged = Hubline({"journey", id.substr(0, 10)});
  EXPECT_EQ(damaged.exit_code, 1);
  EXPECT_THAT(damaged.err, HasSubstr("journey_id"));
}

TEST_F(CliPlanTest, JourneyThatIsLateComesWithABetterOne) {
  const std::string id = Printed({"plan", "A", "C", "--ids"}, "  Id ");
  Hubline({"delay", "--trip=second", "--date=20260304", "--stop=B", "--delay=30m"});
  EXPECT_THAT(Hubline({"journey", id}).out,
              AllOf(HasSubstr("the journey holds.\nWed 2026-03-04 08:05:00 to 09:10:00"),
                    HasSubstr("This arrives 10m sooner:\n")));
}

TEST_F(CliPlanTest, WatchKeepsThePointsAndRestrictionsOfAnIdOrOfItsFlags) {
  const std::string id = Printed({"plan", "47.999,11", "C", "--ban_trip=slow", "--ids"}, "  Id ");
  const std::string address = "--server=" + server->address();
  const ChildProcess by_id({CliProgram(), address, "watch", "--journey_id=" + id}, "");
  const ChildProcess by_places(
      {CliProgram(), address, "watch", "47.999,11", "C", "--ban_trip=slow"}, "");
  for (const ChildProcess* watch : {&by_id, &by_places}) {
    ASSERT_TRUE(ComesToPrint(*watch, "  08:03:27  47.999,11\n")) << watch->Err();
  }
  Hubline({"delay", "--trip=second", "--date=20260304", "--cancel"});
  for (const ChildProcess* watch : {&by_id, &by_places}) {
    EXPECT_TRUE(ComesToPrint(*watch, "Instead:\nWed 2026-03-04 08:28:27 to 09:30:00"))
        << watch->Out();
  }
}

}  // namespace
}  // namespace hubline
