// Fares v2 from its tables to a price.
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/gtfs/load_feed.h"
#include "core/gtfs/merge_feeds.h"
#include "core/timetable/fingerprint.h"
#include "tests/feeds/fare_feed.h"
#include "tests/support/real_feeds.h"

namespace hubline {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

// Product pN costs N euros. Stops A and B are in the area west, and C and station H in east.
class FaresV2Test : public testing::Test {
 protected:
  FaresV2Test() {
    files["fare_products.txt"] =
        "fare_product_id,amount,currency,fare_media_id,rider_category_id\n"
        "p1,1,EUR\np2,2,EUR\np3,3,EUR\np5,5,EUR\nrebate,-0.5,EUR\n";
    files["areas.txt"] = "area_id\nwest\neast\n";
    files["stop_areas.txt"] = "area_id,stop_id\nwest,A\nwest,B\neast,C\neast,H\n";
  }

  void SetLegRules(const std::string& rows, const std::string& more_columns = "") {
    files["fare_leg_rules.txt"] =
        "fare_product_id,leg_group_id,network_id,from_area_id,to_area_id" + more_columns + "\n" +
        rows;
  }

  // The groups are bus, at 2 euros, and rail at 3.
  void SetTransferRules(const std::string& rows) {
    SetLegRules("p2,bus,bus\np3,rail,rail\n");
    files["fare_transfer_rules.txt"] =
        "from_leg_group_id,to_leg_group_id,fare_transfer_type,fare_product_id,transfer_count,"
        "duration_limit,duration_limit_type\n" +
        rows;
  }

  // 3 euros in the timeframe, and otherwise 1.
  void SetPeak(const std::string& timeframes) {
    SetLegRules("p3,,,,,peak,1\np1\n", ",from_timeframe_group_id,rule_priority");
    files["timeframes.txt"] = "timeframe_group_id,start_time,end_time,service_id\n" + timeframes;
  }

  std::string Price(const std::vector<std::string>& rides, const FareChoice& choice = {}) const {
    return PriceOf(feed.Load().feed, rides, choice);
  }

  SmallFeed feed = FareFeed();
  std::map<std::string, std::string>& files = feed.files;
  const std::string bus = "R A B 8:00 8:10";
  const std::string rail = "X B C 8:20 8:50";
  const std::vector<std::string> four_buses = {bus, "Q B C 8:20 8:30", "R C D 8:40 8:50",
                                               "Q D A 9:00 9:10"};
};

TEST_F(FaresV2Test, TakesThePlaceOfV1OnlyWithLegRules) {
  files["fare_attributes.txt"] = "fare_id,price,currency_type,transfers\nold,9,EUR,\n";
  SetLegRules("");
  EXPECT_EQ(Price({bus}), "EUR 9.00 = old 0");
  SetLegRules("p2,,bus\n");
  EXPECT_EQ(Price({bus, rail}), "? = p2 0, no 1");
  EXPECT_EQ(FaresVersion(feed.Load().feed), 2);
  EXPECT_THAT(Problems(feed.Load()), IsEmpty());
}

TEST_F(FaresV2Test, ACardForSomePassengersIsNotTheDefault) {
  files["fare_media.txt"] = "fare_media_id,fare_media_type\npaper,1\ncard,2\nsenior,2\n";
  files["fare_products.txt"] =
      "fare_product_id,amount,currency,fare_media_id\n"
      "adult,3,EUR,paper\nadult,2.5,EUR,card\nreduced,1,EUR,senior\n";
  SetLegRules("adult,,bus\nreduced,,bus\nreduced,,rail\n");
  EXPECT_EQ(Price({bus}), "EUR 2.50 = adult 0");
  EXPECT_EQ(Price({rail}), "? = no 0");
  EXPECT_EQ(Price({bus}, {.medium_id = "senior"}), "EUR 1.00 = reduced 0");
}

TEST(RealFares, SoundTransitChargesAnAdultTheDearerOfTwoRidesWithinTwoHours) {
  const auto path = FindRealFeed("sound_transit.zip");
  if (!path) GTEST_SKIP() << "the feed is not present";
  const Feed feed = LoadFeed(*path).value().feed;
  const std::string link = "100479 1108 99913 8:00 8:40";
  EXPECT_THAT(PriceOf(feed, {link}), StartsWith("USD 3.00"));
  EXPECT_THAT(PriceOf(feed, {"TLINE T01 T03 9:30 9:40"}), StartsWith("USD 2.00"));
  EXPECT_THAT(PriceOf(feed, {link, "TLINE T01 T03 9:30 9:40"}), StartsWith("USD 3.00"));
  EXPECT_THAT(PriceOf(feed, {link, "TLINE T01 T03 10:30 10:40"}), StartsWith("USD 5.00"));
}

TEST_F(FaresV2Test, ABlankIsWhatNoRuleNamesUnlessThereArePriorities) {
  const std::string rules = "p3,,bus,west,east\np1\n";
  SetLegRules(rules);
  EXPECT_EQ(Price({"R A C 8:00 8:10"}), "EUR 3.00 = p3 0");
  EXPECT_EQ(Price({bus}), "? = no 0");
  EXPECT_EQ(Price({"X C D 8:00 8:10"}), "EUR 1.00 = p1 0");
  SetLegRules(rules, ",rule_priority");
  EXPECT_EQ(Price({"R A C 8:00 8:10"}), "EUR 1.00 = p1 0");
  SetLegRules("p3,,bus,west,east,1\np1\n", ",rule_priority");
  EXPECT_EQ(Price({"R A C 8:00 8:10"}), "EUR 3.00 = p3 0");
  EXPECT_EQ(Price({bus}), "EUR 1.00 = p1 0");
}

TEST_F(FaresV2Test, APlatformIsInItsStationsAreaUnlessItHasItsOwn) {
  files["stop_areas.txt"] += "west,H2\n";
  SetLegRules("p2,,,west,east\np3,,,west,west\n");
  EXPECT_EQ(Price({"R A H1 8:00 8:10"}), "EUR 2.00 = p2 0");
  EXPECT_EQ(Price({"R A H2 8:00 8:10"}), "EUR 3.00 = p3 0");
}

TEST_F(FaresV2Test, NetworksMayHaveTheirOwnFile) {
  files["networks.txt"] = "network_id\nwater\n";
  files["route_networks.txt"] = "network_id,route_id\nwater,F\nwater,X\n";
  SetLegRules("p5,,water\np1\n");
  EXPECT_EQ(Price({"F A B 8:00 8:10", rail}), "? = p5 0, no 1");
  EXPECT_THAT(Problems(feed.Load()), Contains(HasSubstr("line 3: route has no fare")));
}

TEST_F(FaresV2Test, TimeframesGoByTheLocalDayAndTheScheduledTime) {
  files["calendar.txt"] += "thursday,0,0,0,1,0,0,0,20260101,20261231\n";
  SetPeak("peak,08:00:00,09:00:00,S\npeak,00:00:00,01:00:00,thursday\n");
  EXPECT_THAT(Problems(feed.Load()), IsEmpty());
  EXPECT_EQ(Price({bus}), "EUR 3.00 = p3 0");
  EXPECT_EQ(Price({"R A B 9:00 9:10"}), "EUR 1.00 = p1 0");
  EXPECT_EQ(Price({"R A B 0:30 0:40"}), "EUR 1.00 = p1 0");
  EXPECT_EQ(Price({"R A B 24:30 24:40"}), "EUR 3.00 = p3 0");

  Feed loaded = feed.Load().feed;
  std::vector<FareRide> late = {RideOf(loaded, bus)};
  late[0].expected = {late[0].scheduled.first + kHour, late[0].scheduled.last + kHour};
  EXPECT_EQ(PriceJourney(loaded, late).purchases.at(0).id, "p3");
  loaded.stops[StopIndex(0)].zone = absl::UTCTimeZone();
  EXPECT_EQ(PriceOf(loaded, {"R A B 9:00 9:10"}), "EUR 3.00 = p3 0");
}

TEST_F(FaresV2Test, TheThreeKindsOfTransferAddUpAsTheReferenceSays) {
  const std::vector<std::string> rides = {bus, rail, "Q C D 9:00 9:10"};
  SetTransferRules("bus,rail,0,p1\nrail,bus,0\n");
  EXPECT_EQ(Price(rides), "EUR 3.00 = p2 0, p1 0>1, free 1>2");
  SetTransferRules("bus,rail,1,p1\nrail,bus,1,rebate\n");
  EXPECT_EQ(Price(rides), "EUR 7.50 = p2 0, p1 0>1, p3 1, rebate 1>2, p2 2");
  SetTransferRules("bus,rail,2,p3\nrail,bus,2,p1\n");
  EXPECT_EQ(Price(rides), "EUR 4.00 = p3 0>1, p1 1>2");
}

TEST_F(FaresV2Test, ADurationRunsBetweenTheEventsThatItsTypeNames) {
  const std::vector<int> minutes = {50, 20, 10, 40};
  for (size_t type = 0; type < minutes.size(); ++type) {
    SetTransferRules(absl::StrCat("bus,rail,0,,,", minutes[type] * 60, ",", type));
    EXPECT_THAT(Price({bus, rail}), StartsWith("EUR 2.00")) << type;
    SetTransferRules(absl::StrCat("bus,rail,0,,,", minutes[type] * 60 - 1, ",", type));
    EXPECT_THAT(Price({bus, rail}), StartsWith("EUR 5.00")) << type;
  }
}

TEST_F(FaresV2Test, RepeatedTransfersCountFromTheirFirstLeg) {
  SetTransferRules("bus,bus,0,,2\nbus,bus,0,p1,1\n");
  EXPECT_EQ(Price(four_buses), "EUR 5.00 = p2 0, p1 0>1, free 1>2, p2 3");
  SetTransferRules("bus,bus,0,,-1,1800,1\n");
  EXPECT_EQ(Price(four_buses), "EUR 4.00 = p2 0, free 0>1, p2 2, free 2>3");
}

TEST_F(FaresV2Test, ABlankLegGroupIsAnyThatNoRuleNamesOnThatSide) {
  SetTransferRules("bus,bus,0,p1,-1\n,,0\n");
  EXPECT_EQ(Price({bus, rail}), "EUR 5.00 = p2 0, p3 1");
  EXPECT_EQ(Price({"X A B 8:00 8:10", rail}), "EUR 3.00 = p3 0, free 0>1");
}

TEST_F(FaresV2Test, JoinRulesAndStayingSeatedMakeOneLeg) {
  SetLegRules("p2,,bus\n");
  EXPECT_EQ(Price({bus, "+Q B C 8:10 8:20"}), "EUR 2.00 = p2 0-1");
  EXPECT_EQ(Price({bus, "+X B C 8:10 8:20"}), "? = p2 0, no 1");
  files["fare_leg_join_rules.txt"] =
      "from_network_id,to_network_id,from_stop_id,to_stop_id\nbus,bus\nbus,bus,C,H\nbus,bus,B,"
      "gone\n";
  EXPECT_EQ(Price({"R A H1 8:00 8:10", "Q H2 C 8:20 8:30", "R H1 D 8:40 8:50"}),
            "EUR 2.00 = p2 0-2");
  EXPECT_EQ(Price({bus, "Q C D 8:20 8:30"}), "EUR 4.00 = p2 0, p2 1");
}

TEST_F(FaresV2Test, MediaAndCategoriesChooseAmongPrices) {
  files["fare_media.txt"] = "fare_media_id\ncash\ncard\n";
  files["rider_categories.txt"] = "rider_category_id,is_default_fare_category\nchild,\nadult,1\n";
  files["fare_products.txt"] +=
      "ride,2,EUR,cash,adult\nride,2.2,EUR,card,adult\nride,1,EUR,cash,child\nlink,0.1,EUR,card\n";
  SetTransferRules("bus,bus,0,link,-1\n");
  SetLegRules("ride,bus\n");
  const std::vector<std::string> two = {bus, rail};
  EXPECT_EQ(Price({bus}), "EUR 2.00 = ride 0");
  EXPECT_EQ(Price(two), "EUR 2.30 = ride 0, link 0>1");
  EXPECT_EQ(Price(two, {"cash"}), "EUR 4.00 = ride 0, ride 1");
  EXPECT_EQ(Price(two, {"", "child"}), "EUR 2.00 = ride 0, ride 1");
  EXPECT_EQ(Price({bus}, {"card", "child"}), "? = no 0");
}

TEST_F(FaresV2Test, MergedFeedsKeepTheirOwnServicesAndMedia) {
  files["fare_products.txt"] += "p3,2.5,EUR,card\np3,2.7,EUR,app\n";
  SetPeak("peak,08:00:00,09:00:00,S\n");
  SmallFeed weekend = FareFeed();
  weekend.files["calendar_dates.txt"] = "service_id,date,exception_type\nS,20260304,2\n";
  const Feed merged = MergeFeeds({{"x", weekend.Load().feed}, {"y", feed.Load().feed}}).value();
  EXPECT_THAT(FareMediumIds(merged), testing::ElementsAre("y:card", "y:app"));
  EXPECT_EQ(PriceOf(merged, {"y:R y:A y:B 8:00 8:10"}, {"y:app"}), "EUR 2.70 = y:p3 0");
}

TEST_F(FaresV2Test, ABrokenLegRuleStillHidesTheCheaperOnesBelowIt) {
  files["fare_products.txt"] += "bad,3 euros,EUR\n";
  for (const char* rule :
       {"gone,,rail,,,1\n", "bad,,rail,,,1\n", "p3,,rail,,,high\n", ",,rail,,,1\n"}) {
    SetLegRules(std::string(rule) + "p1\n", ",rule_priority");
    EXPECT_EQ(Price({bus, rail}), "? = p1 0, no 1") << rule;
  }
  SetLegRules("gone,,rail\np1\n");
  EXPECT_EQ(Price({bus, rail}), "? = p1 0, no 1");
}

TEST_F(FaresV2Test, ABrokenTimeframeLeavesItsTimeUnpriced) {
  SetPeak("peak,08:00:00,09:00:00,gone\n");
  EXPECT_EQ(Price({bus, "R B C 9:00 9:10"}), "? = p1 1, no 0");
  SetPeak("peak,08:00:00,09:00:00,S\npeak,4 PM,6 PM,S\n");
  EXPECT_EQ(Price({bus, "R B C 17:00 17:10"}), "? = p3 0, no 1");
  SetPeak("");
  EXPECT_EQ(Price({bus}), "? = no 0");
}

TEST_F(FaresV2Test, AMisspeltTimeframeGivesNoCheaperFare) {
  SetPeak("peak,17:00:00,18:00:00,S\nPeak,08:00:00,09:00:00,S\n");
  EXPECT_EQ(Price({bus, "R B C 9:00 9:10"}), "? = p1 1, no 0");
  EXPECT_EQ(Problems(feed.Load()).size(), 1);
  SetPeak("peak,17:00:00,18:00:00,S\nrush,08:00:00,09:00:00,S\n");
  EXPECT_EQ(Problems(feed.Load()).size(), 1);
}

TEST_F(FaresV2Test, AMisspeltNetworkOrAreaGivesNoCheaperFare) {
  SetLegRules("p3,,bus,west\np1\n");
  files["routes.txt"] = "route_id,agency_id,route_type,network_id\nR,a,3,bus\nQ,a,3,Bus\n";
  EXPECT_EQ(Price({bus}), "EUR 3.00 = p3 0");
  EXPECT_EQ(Price({"Q A B 8:00 8:10"}), "? = no 0");
  files.erase("areas.txt");
  files["stop_areas.txt"] = "area_id,stop_id\nWEST,A\nwest,B\n";
  EXPECT_EQ(Price({bus}), "? = no 0");
}

TEST_F(FaresV2Test, ABrokenTransferRuleLeavesItsTransfersUnpriced) {
  for (const char* rule :
       {"bus,rail,3\n", "bus,rail,0,gone\n", "bus,rail,0,,0\n", "bus,rail,0,,,600\n"}) {
    SetTransferRules(rule);
    EXPECT_THAT(Price({bus, rail}), StartsWith("?")) << rule;
    EXPECT_EQ(Price({rail, "R C D 9:00 9:10"}), "EUR 5.00 = p3 0, p2 1");
    EXPECT_EQ(Problems(feed.Load()).size(), 1);
  }
  SetTransferRules("bus,bus,0\n");
  EXPECT_EQ(Price({bus, "Q B C 8:20 8:30"}), "EUR 2.00 = p2 0, free 0>1");
  EXPECT_THAT(Price(four_buses), StartsWith("?"));
}

TEST_F(FaresV2Test, UnreadableAreasDoNotLeaveEveryRideToTheFallback) {
  SetLegRules("p3,,,west,west\np1\n");
  for (const char* areas : {"area,stop\nwest,A\n", "area_id,stop_id\nwets,A\n",
                            "area_id,stop_id\n\"west\n", "area_id,stop_id\n\"west,A\n"}) {
    files["stop_areas.txt"] = areas;
    EXPECT_EQ(Price({bus}), "? = no 0") << areas;
  }
}

TEST_F(FaresV2Test, AnUnknownCategoryOrASplitAmountIsNoBargain) {
  files["fare_products.txt"] =
      "fare_product_id,rider_category_id,currency,amount\np,,EUR,3\np,kid,EUR,1\nq,,EUR,2,90\n";
  SetLegRules("p\nq\n");
  EXPECT_EQ(Price({bus}), "EUR 3.00 = p 0");
}

TEST_F(FaresV2Test, TheFingerprintFollowsEachTable) {
  const auto fingerprint = [&] { return Fingerprint(feed.Load().feed, {}, {}, {}); };
  SetTransferRules("");
  for (const auto& [file, row] : std::map<std::string, std::string>{
           {"fare_leg_join_rules.txt", "from_network_id,to_network_id\nbus,bus\n"},
           {"fare_leg_rules.txt", "p1\n"},
           {"fare_products.txt", "p9,9,EUR\n"},
           {"fare_transfer_rules.txt", "bus,rail,0\n"},
           {"route_networks.txt", "network_id,route_id\nbus,F\n"},
           {"stop_areas.txt", "east,D\n"}}) {
    const uint64_t before = fingerprint();
    files[file] += row;
    EXPECT_NE(fingerprint(), before) << file;
  }
}

// There are 8 to the power of 100 ways to pay.
TEST_F(FaresV2Test, ALongJourneyWithManyChoicesIsPriced) {
  constexpr int kGroups = 8;
  SetTransferRules(",,0,p1\n");
  SetLegRules("");
  for (int i = 0; i < kGroups; ++i) absl::StrAppend(&files["fare_leg_rules.txt"], "p2,g", i, "\n");
  EXPECT_THAT(Price(std::vector<std::string>(100, bus)), StartsWith("EUR 101.00"));
}

}  // namespace
}  // namespace hubline
