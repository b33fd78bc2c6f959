// `access` and `reach --polygons`.

#include <gmock/gmock.h>

#include "clients/cli/input/amounts.h"
#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

// From a, b is 15 minutes away at 08:00 and c 40. From b, c is 40.
constexpr char kJobs[] =
    "id,lat,lon,Jobs,schools\na,48,11,1,\nb,48.1,11,10,NA\nc,48.2,11,100.5,2\n=sea,10,10,1000,0\n";

TEST_F(CliTest, AccessAddsUpWhatEachPointReachesInTime) {
  std::vector<std::string> command = {"access", "--points=-", "--opportunities=jobs,schools",
                                      "--within=1h,15m", "--at=8:00"};
  const ProgramResult result = Hubline(command, kJobs);
  EXPECT_EQ(result.out,
            "id,lat,lon,jobs_15m,jobs_60m,schools_15m,schools_60m,reaches_stop\n"
            "a,48,11,11,111.5,0,2,1\nb,48.1,11,10,110.5,0,2,1\nc,48.2,11,100.5,100.5,2,2,0\n"
            "'=sea,10,10,1000,1000,0,0,0\n");
  EXPECT_THAT(result.err, HasSubstr("2 of 4 points reach no stop"));
  command.emplace_back("--geojson");
  EXPECT_THAT(Hubline(command, kJobs).out,
              HasSubstr(R"([11,48]},"properties":{"id":"a","jobs_15m":11,"jobs_60m":111.5,)"));
}

TEST_F(CliTest, AccessTakesOtherDestinationsAndAPercentile) {
  const std::string jobs = folder.Write("jobs.csv", kJobs);
  const auto count = [&](const std::string& percentile) {
    return Hubline({"access", "--points=-", "--destinations=" + jobs, "--opportunities=jobs",
                    "--within=1h", "--at=8:00", "--window=20m", "--step=10m", percentile},
                   "stop_id\nA\n")
        .out;
  };
  EXPECT_THAT(count("--percentile=50"), HasSubstr("\nA,48,11,111.5,1\n"));
  EXPECT_THAT(count("--percentile=100"), HasSubstr("\nA,48,11,1,1\n"));
}

TEST_F(CliTest, AccessSplitsMorePointsThanOneMatrixTakes) {
  std::string many = "stop_id,jobs\n";
  for (int i = 0; i < 20'001; ++i) many += "C,1\n";
  const std::string file = folder.Write("many.csv", many);
  const auto last_line = [&](const std::string& points, const std::string& destinations) {
    const std::string out =
        Hubline({"access", "--points=" + points, "--destinations=" + destinations,
                 "--opportunities=jobs", "--within=1h", "--at=8:00"},
                "stop_id,jobs\nW,7\n")
            .out;
    return out.substr(out.rfind('\n', out.size() - 2) + 1);
  };
  EXPECT_THAT(last_line("-", file), AllOf(StartsWith("W,48.2"), HasSubstr(",20001,")));
  EXPECT_THAT(last_line(file, "-"), StartsWith("C,48.2,11,7,"));
}

TEST_F(CliTest, AccessNamesWhatIsWrongWithItsFile) {
  const auto error = [&](const std::string& file) {
    return Hubline({"access", "--points=-", "--opportunities=jobs", "--within=30m"}, file).err;
  };
  EXPECT_THAT(error("id,lat,lon\na,48,11\n"), HasSubstr("no column \"jobs\""));
  EXPECT_THAT(error("lat,lon,jobs\n48,11,1\n48,11,many\n"), HasSubstr(":3: jobs: \"many\" is not"));
  EXPECT_THAT(error("lat;lon;jobs\n48;11;1.200\n"), HasSubstr("is ambiguous"));
  EXPECT_THAT(error("lat\tlon\tjobs\n48,1\t11\t1.200\n"), HasSubstr("is ambiguous"));
  EXPECT_THAT(error("lat,lon,jobs\n,11,1\n"), HasSubstr("lat \"\" is not"));
}

TEST(AmountsTest, AreReadAsSpreadsheetsWriteThem) {
  for (const char* text : {"1234567.5", "1234567,5", "1,234,567.5", "1.234.567,5", "1 234 567,5",
                           "1\u00a0234\u00a0567,5", "1'234'567.5", "1.2345675E+06"}) {
    EXPECT_EQ(cli::ReadAmount(text, false).value(), 1234567.5) << text;
  }
  EXPECT_EQ(cli::ReadAmount("1.200", false).value(), 1.2);
  EXPECT_EQ(cli::ReadAmount("0,125", true).value(), 0.125);
  for (const char* text : {"1,200", "-1", "12,34,5", "inf"})
    EXPECT_FALSE(cli::ReadAmount(text, false).ok()) << text;
}

TEST_F(CliTest, ReachGivesAreasAndAllSayWhichPlacesReachNoStop) {
  const ProgramResult areas =
      Hubline({"reach", "A", "--polygons", "--within=10m,20m", "--at=8:00"});
  EXPECT_THAT(areas.out, AllOf(StartsWith(R"({"type":"FeatureCollection")"),
                               HasSubstr(R"("travel_minutes":20,)"), HasSubstr(",48.10")));
  EXPECT_EQ(areas.err, "");
  EXPECT_THAT(Hubline({"reach", "A", "--polygons", "--within=10m", "--at=8:00"}).out,
              testing::Not(HasSubstr(",48.10")));
  EXPECT_THAT(Hubline({"reach", "A", "--polygons", "--within=13h"}).err, HasSubstr("travel_times"));
  EXPECT_THAT(Hubline({"reach", "47,11", "--polygons"}).err,
              AllOf(HasSubstr("reaches no stop"), HasSubstr("the nearest stop is Abbey")));
  EXPECT_THAT(Hubline({"matrix", "--from_file=-", "--to_file=-"}, kJobs).err,
              AllOf(HasSubstr("2 of 4 origins reach"), HasSubstr("2 of 4 destinations reach")));
}

}  // namespace
}  // namespace hubline
