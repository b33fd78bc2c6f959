// `matrix` and `reach`.

#include <gmock/gmock.h>

#include <algorithm>

#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST_F(CliTest, MatrixHasALineForEachPair) {
  const ProgramResult result =
      Hubline({"matrix", "--from=A,Brücke", "--to=C,Z", "--time=2026-03-04T08:00:00+01:00"});
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_EQ(result.out,
            "from,to,arrival,travel_seconds\n"
            "A,C,2026-03-04T08:40:00+01:00,2400\n"
            "A,Z,,\n"
            "B,C,2026-03-04T08:40:00+01:00,2400\n"
            "B,Z,,\n");
}

TEST_F(CliTest, TablesSayWhenTheFeedDoesNotCoverTheirDate) {
  const std::string outside = "\"1999-01-01 8:00\" is outside the feed's service dates, ";
  const ProgramResult matrix = Hubline({"matrix", "--from=A", "--to=C", "--time=1999-01-01 8:00"});
  EXPECT_EQ(matrix.exit_code, 0);
  EXPECT_THAT(matrix.err, HasSubstr(outside));
  EXPECT_THAT(Hubline({"reach", "A", "--at=2199-01-01 8:00"}).err, HasSubstr("service dates"));
  EXPECT_THAT(Hubline({"departures", "A", "--at=1999-01-01 8:00"}).err, HasSubstr(outside));
  EXPECT_EQ(Hubline({"matrix", "--from=A", "--to=C", "--time=8:00"}).err, "");
}

TEST_F(CliTest, MatrixGivesPercentilesOverAWindow) {
  // From 08:00 and 08:10, C takes 40 and 80 minutes.
  EXPECT_EQ(Hubline({"matrix", "--from=A", "--to=C,Z", "--time=8:00", "--window=20m", "--step=10m",
                     "--percentiles=50,100"})
                .out,
            "from,to,p50_seconds,p100_seconds\nA,C,2400,4800\nA,Z,,\n");
}

TEST_F(CliTest, MatrixReadsPlacesAsASpreadsheetSavesThem) {
  const ProgramResult result =
      Hubline({"matrix", "--from_file=-", "--to=C", "--time=8:00"},
              "\xEF\xBB\xBFID;Latitude;Lon;Stop ID\r\n=home;47,999;11;\r\n;;;B\r\n");
  EXPECT_EQ(result.out,
            "from,to,arrival,travel_seconds\n"
            "'=home,C,2026-03-04T08:40:00+01:00,2400\n"
            "B,C,2026-03-04T08:40:00+01:00,2400\n");
  EXPECT_THAT(Hubline({"matrix", "--from_file=-", "--to=C"}, "lat,lon\n48,11\n91,11\n").err,
              HasSubstr(R"(standard input:3: lat "91" is not a number from -90 to 90)"));
}

TEST_F(CliTest, MatrixReadsPlacesAsAMapExportsThem) {
  const std::vector<std::string> command = {"matrix", "--from_file=-", "--to=C", "--time=8:00"};
  for (const std::string header :
       {"X,Y,id", "stop_lon,stop_lat,id", "Lat, and more\nLong,Lat,id"}) {
    EXPECT_EQ(Hubline(command, header + "\n11,47.999,home\n").out,
              "from,to,arrival,travel_seconds\nhome,C,2026-03-04T08:40:00+01:00,2400\n");
  }
  EXPECT_THAT(Hubline(command, "X,Y\n691000,5336000\n").err, HasSubstr("give WGS 84 degrees"));
}

TEST_F(CliTest, MatrixNamesTheEncodingThatItGuessed) {
  const ProgramResult result =
      Hubline({"matrix", "--from_file=-", "--to=C", "--time=8:00"}, "id,stop_id\nCaf\xE9,B\n");
  EXPECT_THAT(result.out, HasSubstr("\nCafé,C,"));
  EXPECT_THAT(result.err, HasSubstr("reading it as windows-1252"));
}

TEST_F(CliTest, MatrixReadsWhatStopsPrints) {
  const ProgramResult result = Hubline({"matrix", "--from_file=-", "--to_file=-", "--time=9:00"},
                                       Hubline({"stops", "--csv"}).out);
  EXPECT_EQ(std::ranges::count(result.out, '\n'), 1 + 8 * 8) << result.err;
  EXPECT_THAT(result.out, HasSubstr("\n'=X,C,2026-03-04T10:10:00+01:00,4200\n"));
}

TEST_F(CliTest, MatrixPrintsNothingIfItIsRefused) {
  const ProgramResult result = Hubline({"matrix", "--from=A", "--to=C", "--window=7h"});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err, AllOf(HasSubstr("420"), HasSubstr("360")));
}

TEST_F(CliTest, ReachIsCsv) {
  EXPECT_EQ(Hubline({"reach", "A", "--at=8:00", "--max_travel_time=40m"}).out,
            "stop_id,stop_name,stop_lat,stop_lon,arrival,travel_seconds,rides\n"
            "A,Abbey,48,11,2026-03-04T08:00:00+01:00,0,0\n"
            "B,Brücke,48.1,11,2026-03-04T08:15:00+01:00,900,1\n"
            "C,Castle,48.2,11,2026-03-04T08:40:00+01:00,2400,2\n");
}

TEST_F(CliTest, ReachIsGeoJson) {
  const std::string json = Hubline({"reach", "=X", "--at=10:00", "--geojson"}).out;
  google::protobuf::Struct parsed;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(json, &parsed).ok()) << json;
  EXPECT_EQ(parsed.fields().at("features").list_value().values_size(), 3);
  EXPECT_THAT(json, HasSubstr(R"({"type":"Point","coordinates":[11,48.3]},"properties":)"
                              R"({"stop_id":"=X","stop_name":"Odd\\x1b[2JStop",)"));
}

}  // namespace
}  // namespace hubline
