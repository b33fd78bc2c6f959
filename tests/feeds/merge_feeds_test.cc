#include "core/gtfs/merge_feeds.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/timetable/schedule.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::HasSubstr;

// It has one of every kind of reference.
Feed LisbonFeed() {
  SmallFeed small;
  small.files["agency.txt"] = "agency_id,agency_timezone\na,Europe/Lisbon\n";
  small.files["feed_info.txt"] = "feed_version,feed_end_date\nspring,20260531\n";
  small.files["stops.txt"] =
      "stop_id,stop_lat,stop_lon,location_type,parent_station\n"
      "X,48.1,11.5,1\nA,48.1,11.5,0,X\nB,48.101,11.5,0,X\n";
  small.files["transfers.txt"] =
      "transfer_type,from_stop_id,to_stop_id,from_trip_id,to_trip_id,to_route_id\n"
      "3,B,X,T,,R\n4,,,T,T\n";
  small.files["pathways.txt"] = "from_stop_id,to_stop_id,is_bidirectional,length\nA,B,0,240\n";
  return small.Load().feed;
}

TEST(MergeFeeds, LeavesOneFeedAsItIs) {
  const Feed feed = MergeFeeds({{"", LisbonFeed()}}).value();
  EXPECT_EQ(DescribeCalls(feed, "T"), "A 08:00:00, B 08:10:00");
  EXPECT_THAT(feed.parts, ElementsAre(FieldsAre("", "spring", std::nullopt, Date(2026, 5, 31))));
}

TEST(MergeFeeds, KeepsEveryReferenceWithinItsOwnFeed) {
  const Feed feed = MergeFeeds({{"de", SmallFeed().Load().feed}, {"pt", LisbonFeed()}}).value();
  EXPECT_THAT(feed.parts, ElementsAre(FieldsAre("de", "", std::nullopt, std::nullopt),
                                      FieldsAre("pt", "spring", std::nullopt, Date(2026, 5, 31))));
  EXPECT_EQ(DescribeCalls(feed, "de:T"), "de:A 08:00:00, de:B 08:10:00");
  EXPECT_EQ(DescribeCalls(feed, "pt:T"), "pt:A 08:00:00, pt:B 08:10:00");
  const Trip& trip = feed.trips[TripIndex(1)];
  EXPECT_EQ(feed.services[trip.service].id, "pt:S");
  EXPECT_EQ(feed.routes[trip.route].id, "pt:R");
  EXPECT_EQ(feed.agencies[feed.routes[trip.route].agency].id, "pt:a");
  EXPECT_EQ(feed.stops[feed.stops[trip.calls[0].stop].parent.value()].id, "pt:X");
  EXPECT_EQ(DescribeSeatLinks(feed), "pt:T>pt:T");
  EXPECT_THAT(feed.station_walks,
              ElementsAre(FieldsAre(trip.calls[0].stop, trip.calls[1].stop, 200, 200)));
  const ChangeRule& rule = feed.change_rules.at(0);
  EXPECT_EQ(feed.stops[rule.from].id + " " + feed.stops[rule.to].id, "pt:B pt:X");
  EXPECT_EQ(rule.from_trips, TripFilter{.trip = TripIndex(1)});
  EXPECT_EQ(rule.to_trips, TripFilter{.route = trip.route});
}

TEST(MergeFeeds, FeedsKeepTheirClocksAndHaveFootpathsBetweenThem) {
  Feed feed = MergeFeeds({{"de", SmallFeed().Load().feed}, {"pt", LisbonFeed()}}).value();
  const auto schedule = Schedule::Build(std::move(feed), {.detour = 1}).value();
  EXPECT_EQ(schedule->zone().name(), "Europe/Berlin");
  EXPECT_EQ(schedule->ZoneOf(schedule->FindRoute("de:R").value()).name(), "Europe/Berlin");
  EXPECT_EQ(schedule->ZoneOf(schedule->FindRoute("pt:R").value()).name(), "Europe/Lisbon");
  EXPECT_EQ(schedule->footpaths().Between(schedule->FindStop("de:A").value(),
                                          schedule->FindStop("pt:B").value()),
            93);
}

TEST(MergeFeeds, RefusesBadAndRepeatedNames) {
  const auto error = [](const std::string& name) {
    return MergeFeeds({{"de", Feed()}, {name, Feed()}}).status().ToString();
  };
  EXPECT_THAT(error("de"), HasSubstr("two feeds are named \"de\""));
  for (const std::string& name :
       std::vector<std::string>{"", "a:b", "a b", "é", std::string(65, 'x')}) {
    EXPECT_THAT(error(name), HasSubstr("must be 1 to 64")) << name;
  }
  EXPECT_EQ(error("Rail_2-x"), "OK");
  EXPECT_FALSE(MergeFeeds({}).ok());
}

}  // namespace
}  // namespace hubline
