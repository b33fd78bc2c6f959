// Fares v1 from its tables to a price, and what the two versions share: money and several feeds.
#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "core/demo/demo_city.h"
#include "core/gtfs/merge_feeds.h"
#include "core/timetable/fingerprint.h"
#include "tests/feeds/fare_feed.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// `fares` are fare_id,price,currency_type,transfers,transfer_duration,agency_id, and `rules` are
// fare_id,route_id,origin_id,destination_id,contains_id.
LoadedFeed LoadV1(const std::string& fares, const std::string& rules = "") {
  SmallFeed feed = FareFeed();
  feed.files["fare_attributes.txt"] =
      "fare_id,price,currency_type,transfers,transfer_duration,agency_id\n" + fares;
  feed.files["fare_rules.txt"] = "fare_id,route_id,origin_id,destination_id,contains_id\n" + rules;
  return feed.Load();
}

TEST(FaresV1Test, AFeedWithoutTablesCoversNothing) {
  const Feed feed = FareFeed().Load().feed;
  EXPECT_EQ(FaresVersion(feed), 0);
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10"}), "? = no 0");
}

TEST(FaresV1Test, ATicketKeepsToItsTransfersAndTheirTime) {
  const LoadedFeed loaded = LoadV1("one,1.10,EUR,1,1800\n");
  EXPECT_THAT(Problems(loaded), IsEmpty());
  const Feed& feed = loaded.feed;
  EXPECT_EQ(FaresVersion(feed), 1);
  EXPECT_EQ(PriceOf(feed, {}), "? = ");
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10", "Q B C 8:30 9:30"}), "EUR 1.10 = one 0-1");
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10", "Q B C 8:30:01 9:30"}), "EUR 2.20 = one 0, one 1");
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:05", "Q B C 8:10 8:15", "R C D 8:20 8:25"}),
            "EUR 2.20 = one 0, one 1-2");
}

TEST(FaresV1Test, OriginAndDestinationAreThoseOfTheWholeTicket) {
  const Feed feed = LoadV1("near,2,EUR\nfar,3,EUR\n", "near,,1,2\nnear,,2,3\nfar,,1,3\n").feed;
  EXPECT_EQ(PriceOf(feed, {"R A C 8:00 8:10", "Q C D 8:20 8:30"}), "EUR 3.00 = far 0-1");
  EXPECT_EQ(PriceOf(feed, {"R A C 8:00 8:10", "Q C A 8:20 8:30"}), "? = near 0, no 1");
}

TEST(FaresV1Test, ContainsNamesExactlyTheZonesPassed) {
  const Feed feed =
      LoadV1("two,2,EUR\nall,3,EUR\n", "two,,,,1\ntwo,,,,2\nall,,,,1\nall,,,,2\nall,,,,3\n").feed;
  EXPECT_EQ(PriceOf(feed, {"R A N C 8:00 8:10"}), "EUR 2.00 = two 0");
  EXPECT_EQ(PriceOf(feed, {"R A D C 8:00 8:10"}), "EUR 3.00 = all 0");
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10"}), "? = no 0");
  EXPECT_EQ(PriceOf(feed, {"R A C N 8:00 8:10"}), "? = no 0");
}

TEST(FaresV1Test, ATicketNeedsEachRouteAndItsAgency) {
  const Feed feed = LoadV1("bus,1,EUR\nland,5,EUR,,,a\n", "bus,R\nbus,Q\n").feed;
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10", "Q B C 8:20 8:30"}), "EUR 1.00 = bus 0-1");
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10", "X B C 8:20 8:30"}), "EUR 5.00 = land 0-1");
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10", "F B C 8:20 8:30"}), "? = bus 0, no 1");
}

TEST(FaresV1Test, StayingSeatedIsNoTransfer) {
  const Feed feed = LoadV1("bus,1,EUR,0\nrail,3,EUR,0\n", "bus,R\nbus,Q\nrail,X\n").feed;
  EXPECT_EQ(PriceOf(feed, {"R A C 8:00 8:10", "+Q C D 8:10 8:20"}), "EUR 1.00 = bus 0-1");
  EXPECT_EQ(PriceOf(feed, {"R A C 8:00 8:10", "+X C D 8:10 8:20"}), "EUR 4.00 = bus 0, rail 1");
}

TEST(FaresV1Test, AThroughFareIsSplitOnlyOutsideTheStations) {
  const Feed feed = LoadV1("short,1,EUR\nlong,3,EUR\n", "short,,1,2\nshort,,2,3\nlong,,1,3\n").feed;
  EXPECT_EQ(PriceOf(feed, {"R A H1 8:00 8:10", "Q H2 D 8:20 8:30"}), "EUR 3.00 = long 0-1");
  EXPECT_EQ(PriceOf(feed, {"R A H1 8:00 8:10", "Q C D 8:20 8:30"}), "EUR 2.00 = short 0, short 1");
}

TEST(FaresV1Test, ABrokenRuleNeverWidensItsFare) {
  const LoadedFeed loaded =
      LoadV1("lost,0.1,EUR\nzoned,0.2,EUR\nalien,0.3,EUR,,,z\nodd,0.4,EUR,many\nsound,2,EUR\n",
             "lost,gone\nzoned,,,,1\nzoned,,,,9\nodd,R\nghost,R\nsound,R\n");
  EXPECT_EQ(PriceOf(loaded.feed, {"R A B 8:00 8:10"}), "EUR 2.00 = sound 0");
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("line 4: fare dropped: unknown agency"),
                          HasSubstr("line 5: fare dropped: not a whole number from 0"),
                          HasSubstr("line 2: row dropped: unknown route"),
                          HasSubstr("line 4: rule fits no ride"),
                          HasSubstr("line 6: row dropped: unknown fare")));
}

TEST(FaresV1Test, AFareWhoseRuleMayBeMisnamedUndercutsNoOther) {
  const std::vector<std::string> ride = {"R A B 8:00 8:10"};
  const LoadedFeed loaded = LoadV1("ferry,1,EUR\nbus,2,EUR\n", "boat,F\nbus,R\n");
  EXPECT_EQ(PriceOf(loaded.feed, ride), "EUR 2.00 = bus 0");
  EXPECT_THAT(Problems(loaded), testing::Contains(HasSubstr("its only rule (fare_id \"ferry\")")));
  EXPECT_EQ(PriceOf(LoadV1("flat,1,EUR\n", "boat,F\n").feed, ride), "EUR 1.00 = flat 0");
}

TEST(FaresV1Test, UnreadableRulesDoNotLeaveAFareForEveryRide) {
  SmallFeed feed = FareFeed();
  feed.files["fare_attributes.txt"] = "fare_id,price,currency_type,transfers\nferry,1,EUR,\n";
  for (const char* rules :
       {"fare,route_id\nferry,F\n", "fare_id,route_id\n,F\n", "fare_id,route_id\nFerry,F\n",
        "fare_id,route_id\n\"ferry\n", "fare_id,route_id\n\"ferry,F\n"}) {
    feed.files["fare_rules.txt"] = rules;
    EXPECT_EQ(PriceOf(feed.Load().feed, {"R A B 8:00 8:10"}), "? = no 0") << rules;
  }
}

TEST(FaresV1Test, ReadsTablesAsASpreadsheetSavesThem) {
  SmallFeed feed = FareFeed();
  feed.files["Fare_Attributes.CSV"] =
      "\xEF\xBB\xBFTariff 2026\r\nPrice;Fare ID;Currency Type;Transfers\r\n\r\n2,80; day "
      ";eur;1.0\r\n";
  EXPECT_EQ(PriceOf(feed.Load().feed, {"R A B 8:00 8:10", "Q B C 8:20 8:30"}),
            "EUR 2.80 = day 0-1");
}

TEST(MoneyTest, IsExactOrRefused) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"2.8,EUR", "EUR 2.80"},
      {"2.7999999999999998,EUR", "EUR 2.80"},
      {".125,USD", "USD 0.125"},
      {"0,USD", "USD 0.00"},
      {"210.0,JPY", "JPY 210"},
      {"1.25,KWD", "KWD 1.250"},
      {"1e+05,VND", "VND 100000"},
      {"2.80E+00,EUR", "EUR 2.80"},
      {"5e-1,EUR", "EUR 0.50"},
      {"1.23E+06,VND", "?"},
      {"999999999.99,IRR", "IRR 999999999.99"},
      {"1000000000,IRR", "?"},
      {"99999999999999999999,IRR", "?"},
      {"1.200,CLP", "?"},
      {"\"1,200\",EUR", "?"},
      {"2,80,EUR", "?"},
      {"-1,EUR", "?"},
      {",EUR", "?"},
      {"1.2.3,EUR", "?"},
      {"nan,EUR", "?"},
      {"2,", "?"}};
  for (const auto& [fields, price] : cases) {
    const LoadedFeed loaded = LoadV1("f," + fields + "\n");
    EXPECT_THAT(PriceOf(loaded.feed, {"R A B 8:00 8:10"}), testing::StartsWith(price + " ="));
    EXPECT_EQ(Problems(loaded).size(), price == "?" ? 1 : 0) << fields;
  }
  EXPECT_EQ(FormatAmount({"EUR", -500'000}), "-0.50");
}

TEST(MoneyTest, OneCurrencyIsUsedWhereItCoversEveryRide) {
  const Feed feed = LoadV1("e,1,EUR,0\nc,2,CHF,0\n", "e,R\nc,R\nc,Q\n").feed;
  EXPECT_EQ(PriceOf(feed, {"R A B 8:00 8:10", "Q B C 8:20 8:30"}), "CHF 4.00 = c 0, c 1");
}

TEST(SeveralFeedsTest, EachPricesItsOwnRides) {
  const Feed feed = MergeFeeds({{"bare", FareFeed().Load().feed},
                                {"x", LoadV1("t,0.1,EUR,,,a\n", "t,R,1,2\n").feed},
                                {"y", LoadV1("t,0.2,EUR\n").feed},
                                {"z", LoadV1("t,3,CHF\n").feed}})
                        .value();
  const std::string first = "x:R x:A x:C 8:00 8:10";
  EXPECT_EQ(PriceOf(feed, {first, "y:Q y:B y:C 8:20 8:30"}), "EUR 0.30 = x:t 0, y:t 1");
  EXPECT_EQ(PriceOf(feed, {first, "z:Q z:B z:C 8:20 8:30"}), "? = x:t 0, z:t 1");
  EXPECT_EQ(PriceOf(feed, {first, "bare:Q bare:B bare:C 8:20 8:30"}), "? = x:t 0, no 1");
}

TEST(FareFingerprintTest, FollowsPricesAndRules) {
  const auto of = [](const LoadedFeed& loaded) { return Fingerprint(loaded.feed, {}, {}, {}); };
  const uint64_t original = of(LoadV1("t,1,EUR\n", "t,R\n"));
  EXPECT_EQ(of(LoadV1("t,1.00,EUR\n", "t,R\n")), original);
  EXPECT_NE(of(LoadV1("t,1.01,EUR\n", "t,R\n")), original);
  EXPECT_NE(of(LoadV1("t,1,EUR\n", "t,Q\n")), original);
}

TEST(DemoFaresTest, AChangeCostsTheDifferenceBetweenTickets) {
  const Feed feed = MakeDemoCity({}).value();
  const std::vector<std::string> rides = {"M1 central-1 s190-1 8:00 8:10",
                                          "AX s190-1 airport 8:20 8:30"};
  EXPECT_EQ(PriceOf(feed, rides), "EUR 4.50 = city 0, city-to-airport 0>1");
  EXPECT_THAT(PriceOf(feed, rides, {.category_id = "child"}), HasSubstr("EUR 2.25"));
}

}  // namespace
}  // namespace hubline
