// Fares through the real server. tests/feeds has the rules.

#include <string>

#include "tests/server/feed_files.h"
#include "tests/server/server_fixture.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// The tram costs 2 euros, or 1.50 by card, and a bus after it 0.25. The ferry has no fare.
class ServerFaresTest : public ServerFixture {
 protected:
  ServerFaresTest() {
    feed.Write("route_networks.txt", "network_id,route_id\nland,A\nland,B\n");
    feed.Write("fare_media.txt", "fare_media_id,fare_media_name\ncash,Cash\ncard,Town Card\n");
    feed.Write("fare_products.txt",
               "fare_product_id,fare_product_name,amount,currency,fare_media_id\n"
               "single,Single,2,EUR,cash\nsingle,Single,1.5,EUR,card\nchange,,0.25,EUR,\n");
    feed.Write("fare_leg_rules.txt", "leg_group_id,network_id,fare_product_id\ng,land,single\n");
    feed.Write("fare_transfer_rules.txt",
               "from_leg_group_id,to_leg_group_id,transfer_count,fare_transfer_type,"
               "fare_product_id\ng,g,1,0,change\n");
  }

  static v1::GetEarliestArrivalRequest Priced(const std::string& destination) {
    v1::GetEarliestArrivalRequest request = Earliest("west", destination, "08:00:00");
    request.mutable_options()->set_include_fare(true);
    return request;
  }

  // As a server whose clock shows that time finds it.
  v1::Journey JourneyAt(const std::string& time_of_day, const std::string& id) {
    Start({"--gtfs=" + feed.path().string(), "--now=2025-06-02T" + time_of_day + "+02:00"});
    Report({}, /*wait_for_labels=*/true);
    v1::GetJourneyRequest request;
    request.set_journey_id(id);
    request.mutable_options()->set_include_fare(true);
    return Ask(request).journey();
  }
};

TEST_F(ServerFaresTest, GivesTheTotalAndWhatEachProductCovers) {
  StartOnTinyFeed();
  EXPECT_FALSE(Ask(Earliest("west", "east", "08:00:00")).journey().has_fare());
  const v1::Fare fare = Ask(Priced("east")).journey().fare();
  EXPECT_EQ(fare.total().currency() + " " + fare.total().amount(), "EUR 1.75");
  EXPECT_EQ(fare.total().micros(), 1'750'000);
  ASSERT_EQ(fare.products_size(), 2);
  EXPECT_EQ(fare.products(0).media_name(), "Town Card");
  EXPECT_THAT(fare.products(0).leg_indices(), ElementsAre(0));
  EXPECT_TRUE(fare.products(1).transfer());
  EXPECT_THAT(fare.products(1).leg_indices(), ElementsAre(0, 2));

  const v1::Journey to_isle = Ask(Priced("isle")).journey();
  EXPECT_FALSE(to_isle.fare().has_total());
  EXPECT_THAT(to_isle.fare().uncovered_leg_indices(), ElementsAre(to_isle.legs_size() - 1));
}

TEST_F(ServerFaresTest, TakesAKnownMediumAndRefusesOtherIds) {
  StartOnTinyFeed();
  v1::GetEarliestArrivalRequest request = Priced("east");
  v1::FareOptions& options = *request.mutable_options()->mutable_fare();
  options.set_media_id("cash");
  EXPECT_EQ(Ask(request).journey().fare().total().amount(), "2.25");
  options.set_rider_category_id("child");
  EXPECT_THAT(Try(request), FailsWith(grpc::StatusCode::NOT_FOUND, "which have none"));
  options.set_media_id("gold");
  EXPECT_THAT(Try(request), FailsWith(grpc::StatusCode::NOT_FOUND, R"("cash", "card")"));
}

TEST_F(ServerFaresTest, AReloadNoticesANewPrice) {
  StartOnTinyFeed();
  ReplaceInFile(feed.path() / "fare_products.txt", "0.25", "0.35");
  Ask(v1::ReloadScheduleRequest());
  EXPECT_EQ(Ask(Priced("east")).journey().fare().total().amount(), "1.85");
}

TEST_F(ServerFaresTest, TheRestOfAJourneyIsNotPricedAsTheWhole) {
  StartOnTinyFeed();
  const std::string id = Ask(Priced("east")).journey().id();
  EXPECT_EQ(JourneyAt("08:12:00", id).fare().total().amount(), "1.75");
  const v1::Journey rest = JourneyAt("08:20:30", id);
  EXPECT_EQ(rest.rides(), 1);
  for (const v1::Fare& fare : {rest.fare(), JourneyAt("08:26:00", rest.id()).fare()}) {
    EXPECT_FALSE(fare.has_total());
    EXPECT_THAT(fare.reason(), HasSubstr("under way"));
  }
}

}  // namespace
}  // namespace hubline
