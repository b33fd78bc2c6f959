// transfers.txt rows that name routes and trips.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// T runs from A to B, and U of route Q from B to C. Two trips that are dropped come first, so that
// no trip's index is its place in the file.
class Transfers : public ::testing::Test, public SmallFeed {
 protected:
  Transfers() {
    files["stops.txt"] =
        "stop_id,stop_lat,stop_lon,location_type,parent_station\n"
        "A,1,1\nB,2,2,0,X\nC,3,3\nX,2,2,1\ndoor,,,2,X\n";
    files["routes.txt"] += "Q,2,3\n";
    files["trips.txt"] = "route_id,service_id,trip_id\nZ,S,routeless\nR,S,empty\nR,S,T\nQ,S,U\n";
    files["stop_times.txt"] += "U,1,B,08:10:00,\nU,2,C,08:30:00,\n";
  }

  LoadedFeed LoadRows(const std::string& rows) {
    files["transfers.txt"] =
        "transfer_type,from_stop_id,to_stop_id,from_trip_id,to_trip_id,from_route_id,to_route_"
        "id\n" +
        rows;
    return Load();
  }

  static std::vector<std::string> RowProblems(const LoadedFeed& loaded) {
    std::vector<std::string> lines = Problems(loaded);
    std::erase_if(lines, [](const std::string& line) { return !line.starts_with("transfers"); });
    return lines;
  }
};

// The trips of each rule, such as "trip T > all".
std::vector<std::string> Filters(const Feed& feed) {
  const auto describe = [&](const TripFilter& filter) {
    std::string text = filter.trip ? "trip " + feed.trips[*filter.trip].id : "";
    if (filter.route) text += "route " + feed.routes[*filter.route].id;
    return text.empty() ? "all" : text;
  };
  std::vector<std::string> lines;
  lines.reserve(feed.change_rules.size());
  for (const ChangeRule& rule : feed.change_rules) {
    lines.push_back(describe(rule.from_trips) + " > " + describe(rule.to_trips));
  }
  return lines;
}

TEST_F(Transfers, RulesNameRoutesAndTripsAndATripBeatsItsRoute) {
  const LoadedFeed loaded =
      LoadRows("1,B,B,T,U\n3,X,X,,,R,Q\n0,B,B,T,,,Q\n2,B,B,,U\n3,B,B,T,U,R,Q\n3,B,B,T,,Q\n");
  EXPECT_THAT(Filters(loaded.feed),
              ElementsAre("trip T > trip U", "route R > route Q", "trip T > route Q",
                          "all > trip U", "trip T > trip U", "trip T > all"));
  EXPECT_THAT(RowProblems(loaded), ElementsAre(HasSubstr("line 5: usual change time"),
                                               HasSubstr("line 7: route ignored")));
}

TEST_F(Transfers, ARuleForSomethingAbsentIsDroppedAndNeverWidened) {
  const LoadedFeed loaded = LoadRows(
      "3,B,B,gone\n3,B,B,,,R,gone\n3,B,B,routeless\n3,B,B,T,empty,,R\n4,,,empty,U\n1,,,T,U\n"
      "3,door,B\n");
  EXPECT_THAT(loaded.feed.change_rules, IsEmpty());
  EXPECT_THAT(loaded.feed.seat_links, IsEmpty());
  EXPECT_THAT(RowProblems(loaded),
              ElementsAre(HasSubstr("line 2: row dropped: unknown trip"),
                          HasSubstr("line 3: row dropped: unknown route"),
                          HasSubstr("line 7: row dropped: blank or unknown stop"),
                          HasSubstr("line 8: row dropped: neither a platform nor a station")));
}

TEST_F(Transfers, StayingSeatedNeedsNoStopsAndCountsOnce) {
  for (const char* rows : {"4,,,T,U", "4,B,B,T,U", "4,X,,T,U,R,Q", "4,,,T,U\n4,B,X,T,U"}) {
    const LoadedFeed loaded = LoadRows(rows);
    EXPECT_EQ(DescribeSeatLinks(loaded.feed), "T>U") << rows;
    EXPECT_THAT(loaded.feed.change_rules, IsEmpty());
    EXPECT_THAT(RowProblems(loaded), IsEmpty());
  }
}

TEST_F(Transfers, ADoubtfulSeatLinkIsDropped) {
  for (const auto& [row, reason] : std::map<std::string, std::string>{
           {"4,A,B,T,U", "not at the end of its trip (from_stop_id \"A\")"},
           {"4,B,C,T,U", "not at the end of its trip (to_stop_id \"C\")"},
           {"4,gone,,T,U", "not at the end of its trip"},
           {"4,B,B,T,,,Q", "need both trips (to_trip_id"},
           {"5,B,B,,U", "need both trips (from_trip_id"}}) {
    const LoadedFeed loaded = LoadRows(row);
    EXPECT_THAT(loaded.feed.seat_links, IsEmpty()) << row;
    EXPECT_THAT(RowProblems(loaded), ElementsAre(HasSubstr(reason)));
  }
}

TEST_F(Transfers, TypeFiveBeatsTypeFourInEitherOrder) {
  EXPECT_EQ(DescribeSeatLinks(LoadRows("4,,,T,U\n5,,,T,U\n4,,,U,T").feed), "U>T");
  const LoadedFeed loaded = LoadRows("5,A,,T,U\n4,,,T,U");
  EXPECT_THAT(loaded.feed.seat_links, IsEmpty());
  EXPECT_THAT(loaded.feed.change_rules, IsEmpty());
  EXPECT_THAT(RowProblems(loaded), ElementsAre(HasSubstr("line 2: stop ignored")));
}

TEST_F(Transfers, ASeatLinkReachesTheNextServiceDateAndNoFurther) {
  files["stop_times.txt"] += "T,3,B,32:10:00,\n";
  EXPECT_EQ(DescribeSeatLinks(LoadRows("4,,,T,U").feed), "T>U");
  files["stop_times.txt"] += "T,4,B,32:10:01,\n";
  EXPECT_THAT(RowProblems(LoadRows("4,,,T,U")), ElementsAre(HasSubstr("over a day too soon")));
}

TEST_F(Transfers, NoSeatLinkJoinsTwoTimeZones) {
  files["agency.txt"] += "b,Other,Europe/Lisbon\n";
  files["routes.txt"] = "route_id,agency_id,route_type\nR,a,3\nQ,b,3\n";
  const LoadedFeed loaded = LoadRows("4,,,T,U");
  EXPECT_THAT(loaded.feed.seat_links, IsEmpty());
  EXPECT_THAT(RowProblems(loaded), ElementsAre(HasSubstr("different time zones")));
}

}  // namespace
}  // namespace hubline
