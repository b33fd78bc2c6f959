// What a feed says only so that it can be shown: colours, URLs, signs and local time zones.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "core/gtfs/merge_feeds.h"
#include "core/timetable/fingerprint.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

SmallFeed DressedFeed() {
  SmallFeed feed;
  feed.files["agency.txt"] =
      "agency_id,agency_timezone,agency_url\na,Europe/Berlin,HTTPS://a.example/x y\n";
  feed.files["routes.txt"] =
      "route_id,route_type,route_color,route_text_color,route_url,route_sort_order\n"
      "R,3,ffd700,#000080,http://r.example,77\n";
  feed.files["stops.txt"] =
      "stop_id,stop_lat,stop_lon,location_type,parent_station,stop_timezone\n"
      "A,48.1,11.5,,P,Europe/Lisbon\nB,48.2,11.5,,,Europe/Berlin\nC,48.3,11.5,,Q,Europe/Riga\n"
      "P,48.1,11.5,1,,Europe/London\nQ,48.3,11.5,1,,\n";
  feed.SetStopTimes("T,3,C,,9:00,Depot\nT,1,A,,8:00,Centre\nT,2,B,,8:30,\n", ",stop_headsign");
  return feed;
}

std::vector<std::string> SignsOf(const Feed& feed, TripIndex trip) {
  std::vector<std::string> signs;
  for (const HeadsignIndex sign : feed.trips[trip].call_headsigns)
    signs.push_back(feed.headsigns[sign]);
  return signs;
}

std::vector<std::string> StopZonesOf(const Feed& feed) {
  std::vector<std::string> zones;
  for (const Stop& stop : feed.stops) {
    if (stop.kind == StopKind::kPlatform) zones.push_back(stop.zone ? stop.zone->name() : "");
  }
  return zones;
}

TEST(DisplayFields, AreReadInOneForm) {
  const LoadedFeed loaded = DressedFeed().Load();
  const Route& route = loaded.feed.routes[RouteIndex(0)];
  EXPECT_EQ(route.color, "FFD700");
  EXPECT_EQ(route.text_color, "000080");
  EXPECT_EQ(route.url, "http://r.example");
  EXPECT_EQ(route.sort_order, 77);
  EXPECT_EQ(loaded.feed.agencies[AgencyIndex(0)].url, "https://a.example/x%20y");
  EXPECT_THAT(SignsOf(loaded.feed, TripIndex(0)), ElementsAre("Centre", "", "Depot"));
  EXPECT_THAT(StopZonesOf(loaded.feed), ElementsAre("Europe/London", "", "Europe/Riga"));
  EXPECT_THAT(Problems(loaded), IsEmpty());
}

TEST(DisplayFields, ABrokenOneCostsOnlyItself) {
  SmallFeed feed = DressedFeed();
  absl::StrReplaceAll(
      {{"ffd700", "gold"}, {"http://r.example", "javascript:alert(1)"}, {"77", "-1"}},
      &feed.files["routes.txt"]);
  absl::StrReplaceAll({{"Europe/Riga", "/etc/localtime"}}, &feed.files["stops.txt"]);
  const LoadedFeed loaded = feed.Load();
  const Route& route = loaded.feed.routes[RouteIndex(0)];
  EXPECT_EQ(route.color + route.url, "");
  EXPECT_EQ(route.text_color, "000080");
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("colour ignored"), HasSubstr("URL ignored"),
                          HasSubstr("sort order ignored"), HasSubstr("time zone ignored")));
}

TEST(DisplayFields, AColourGetsBackTheZerosThatASpreadsheetTook) {
  SmallFeed feed;
  feed.files["routes.txt"] = "route_id,route_type,route_color,route_text_color\nR,3,8000,0\n";
  const Route route = feed.Load().feed.routes[RouteIndex(0)];
  EXPECT_EQ(route.color + " " + route.text_color, "008000 000000");
}

TEST(DisplayFields, MergedFeedsKeepTheirSignsAndZones) {
  SmallFeed east = DressedFeed();
  absl::StrReplaceAll({{"Europe/Berlin", "Europe/Riga"}}, &east.files["agency.txt"]);
  absl::StrReplaceAll({{"Europe/Berlin", ""}}, &east.files["stops.txt"]);
  absl::StrReplaceAll({{"Centre", "Harbour"}}, &east.files["stop_times.txt"]);
  const Feed whole =
      MergeFeeds({{"x", DressedFeed().Load().feed}, {"y", east.Load().feed}}).value();
  EXPECT_THAT(SignsOf(whole, TripIndex(1)), ElementsAre("Harbour", "", "Depot"));
  EXPECT_THAT(StopZonesOf(whole), ElementsAre("Europe/London", "", "Europe/Riga", "Europe/London",
                                              "Europe/Riga", "Europe/Riga"));
}

TEST(DisplayFields, EachChangesTheFingerprint) {
  const std::vector<std::pair<std::string, std::string>> changes = {{"a.example", "b.example"},
                                                                    {"r.example", "s.example"},
                                                                    {"ffd700", "ffd701"},
                                                                    {"000080", "000081"},
                                                                    {",77", ",78"},
                                                                    {"Europe/Riga", "Europe/Oslo"},
                                                                    {"Centre", "Harbour"}};
  std::set<uint64_t> seen = {Fingerprint(DressedFeed().Load().feed, {}, Date(), Date())};
  for (const auto& [text, replacement] : changes) {
    SmallFeed feed = DressedFeed();
    for (auto& [name, content] : feed.files) absl::StrReplaceAll({{text, replacement}}, &content);
    EXPECT_TRUE(seen.insert(Fingerprint(feed.Load().feed, {}, Date(), Date())).second) << text;
  }
}

}  // namespace
}  // namespace hubline
