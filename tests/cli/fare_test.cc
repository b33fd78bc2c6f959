// How `hubline` asks for fares and prints them.

#include <gmock/gmock.h>

#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::HasSubstr;
using testing::Not;

class CliFareTest : public CliTest {
 protected:
  // A child has a price on the tram alone.
  void AddFares() {
    folder.Write("feed/route_networks.txt", "network_id,route_id\nrail,tram\nroad,bus\n");
    folder.Write("feed/rider_categories.txt",
                 "rider_category_id,rider_category_name,is_default_fare_category\n"
                 "adult,Adult,1\nchild,Child,0\n");
    folder.Write("feed/fare_products.txt",
                 "fare_product_id,fare_product_name,amount,currency,rider_category_id\n"
                 "t,Tram\x1b[2J,2.8,EUR,adult\nt,Half,1.4,EUR,child\nb,Bus,2,EUR,adult\n");
    folder.Write("feed/fare_leg_rules.txt",
                 "leg_group_id,network_id,fare_product_id\nt,rail,t\nb,road,b\n");
    folder.Write("feed/fare_transfer_rules.txt",
                 "from_leg_group_id,to_leg_group_id,fare_transfer_type\nt,b,0\n");
    const ProgramResult reloaded = Hubline({"reload"});
    ASSERT_EQ(reloaded.exit_code, 0) << reloaded.err;
  }
};

TEST_F(CliFareTest, PrintsTheFareOnceTheFeedHasAny) {
  EXPECT_THAT(Hubline({"route", "A", "C"}).out, Not(HasSubstr("Fare")));
  AddFares();
  for (const char* command : {"route", "plan", "profile"}) {
    EXPECT_THAT(Hubline({command, "A", "C", "--at=7:55"}).out,
                HasSubstr("  Fare EUR 2.80\n"
                          "    EUR 2.80  Tram\\x1b[2J (Adult), ride 1\n"
                          "    EUR 0.00  Free, transfer between rides 1, 2\n"));
  }
  EXPECT_THAT(Hubline({"route", "A", "C", "--json"}).out, HasSubstr(R"("amount": "2.80")"));
  EXPECT_THAT(Hubline({"route", "W", "C"}).out, Not(HasSubstr("Fare")));
  EXPECT_THAT(Hubline({"validate", (folder.path() / "feed").string()}).out,
              testing::ContainsRegex("Fares:? +v2"));
}

TEST_F(CliFareTest, SaysWhichRidesHaveNoPriceAndWhichIdsThereAre) {
  AddFares();
  EXPECT_THAT(Hubline({"route", "A", "C", "--rider_category=child"}).out,
              HasSubstr("  Fare unknown: the fare tables do not cover every ride\n"
                        "    EUR 1.40  Half (Child), ride 1\n"
                        "    No price for ride 2\n"));
  const ProgramResult refused = Hubline({"route", "A", "C", "--fare_media=gold"});
  EXPECT_EQ(refused.exit_code, 1);
  EXPECT_THAT(refused.err, HasSubstr(R"("gold" is not in the fare tables)"));
}

}  // namespace
}  // namespace hubline
