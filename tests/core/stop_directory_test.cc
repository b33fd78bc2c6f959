#include "core/network/stop_directory.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "core/feed/geometry.h"
#include "core/network/fold_name.h"
#include "core/network/name_index.h"
#include "core/network/place_search.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(FoldNameTest, DropsCaseAccentsAndPunctuation) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"Libertà – Notarbartolo", "liberta notarbartolo"},
      {"Liberta\u0300", "liberta"},
      {"  Gare d’Austerlitz (RER C) ", "gare d austerlitz rer c"},
      {"GROßE STRAẞE", "grosse strasse"},
      {"Łódź Żabieniec", "lodz zabieniec"},
      {"ØSTERPORT Ærø", "osterport aero"},
      {"İSTANBUL Kadıköy", "istanbul kadikoy"},
      {"Đường Nguyễn Huệ", "duong nguyen hue"},
      {"Σύνταγμα ΟΔΌΣ", "συνταγμα οδοσ"},
      {"Щёлковская", "щелковская"},
      {"Ｔｏｋｙｏ１ 東京", "tokyo1 東京"},
      {"Haupt\u00ADbahnhof", "hauptbahnhof"},
      {"one\xFF-two\xC3", "one two"},
      {"?!", ""}};
  for (const auto& [name, folded] : cases) EXPECT_EQ(FoldName(name), folded);
  EXPECT_NE(FoldName("がわ"), FoldName("かわ"));
}

std::optional<NameMatch> MatchOf(const std::string& asked, const std::string& name) {
  NameIndex index;
  index.Add(name);
  const std::vector<NameIndex::Hit> hits = index.Find(asked);
  return hits.empty() ? std::nullopt : std::optional(hits[0].fit.match);
}

using NamePairs = std::vector<std::pair<std::string, std::string>>;

TEST(NameIndexTest, AbbreviationsAndOrdinalsFitEitherWayRound) {
  for (const auto& [full, brief] : NamePairs{{"86th Street", "86 St"},
                                             {"San Lorenzo", "S. Lorenzo"},
                                             {"Junction Boulevard", "Junction Blvd"},
                                             {"Piazza Verdi", "Pza Verdi"},
                                             {"Hauptstraße", "Hauptstr."},
                                             {"Köln Hauptbahnhof", "Köln Hbf"},
                                             {"1er Mai", "1 Mai"},
                                             {"улица Мира", "ул. Мира"}}) {
    EXPECT_EQ(MatchOf(full, brief), NameMatch::kAbbreviated) << full;
    EXPECT_LE(MatchOf(brief, full).value_or(NameMatch::kParts), NameMatch::kAbbreviated) << full;
  }
}

TEST(NameIndexTest, ATypoIsALetterDroppedAddedChangedOrSwapped) {
  for (const char* asked :
       {"centrle", "centraale", "cemtrale", "cnetrale", "xentrale", "cemtrali"}) {
    EXPECT_EQ(MatchOf(asked, "Stazione Centrale"), NameMatch::kApproximate) << asked;
  }
  EXPECT_EQ(MatchOf("вогзал", "Вокзал"), NameMatch::kApproximate);
}

TEST(NameIndexTest, OtherNumbersShortWordsAndInitialsAloneDoNotFit) {
  for (const auto& [asked, name] : NamePairs{{"87th street", "86 St"},
                                             {"8th street", "86 St"},
                                             {"gate 12a", "Gate 12b"},
                                             {"1235", "1234"},
                                             {"elk", "Elm"},
                                             {"stazione", "S. Lorenzo"},
                                             {"cemtrle", "Centrale"},
                                             {"nprth cemtral statiom", "North Central Station"}}) {
    EXPECT_EQ(MatchOf(asked, name), std::nullopt) << asked;
  }
}

class StopDirectoryTest : public testing::Test {
 protected:
  // All but F lie within a few hundred metres north of A.
  static Feed Town() {
    Feed feed = SmallFeed({{"T", "A 08:00, P 08:10, B 08:20"},
                           {"U", "C 08:00, Q 08:10"},
                           {"V", "F 08:00, P 08:10 no-pickup no-drop-off, C 08:20"}});
    AddRoute(feed, "u", {"U"});
    AddRoute(feed, "v", {"V"});
    MoveNear(feed, "B", "A", 100);
    MoveNear(feed, "Q", "A", 300);
    MoveNear(feed, "P", "A", 400);
    MoveNear(feed, "C", "A", 700);
    AddStation(feed, "S", {"P", "Q"});
    const StopIndex station = FindOrAddStop(feed, "S");
    feed.stops[station].wheelchair = Provision::kYes;
    feed.stops.Add({.id = "X", .kind = StopKind::kOther, .parent = station});
    feed.stops.Add({.id = "Y", .kind = StopKind::kOther, .parent = FindOrAddStop(feed, "P")});
    const std::vector<std::pair<std::string, std::string>> names = {
        {"A", "Supermarché"},  {"B", "Place du Marché"}, {"C", "Marché Couvert"}, {"F", "MARCHÉ"},
        {"S", "Gare St-Jean"}, {"P", "Gare St-Jean"},    {"Q", "Quai Ouest"},     {"X", "Sortie"}};
    for (const auto& [id, name] : names) feed.stops[FindOrAddStop(feed, id)].name = name;
    return feed;
  }

  StopIndex StopNamed(const std::string& id) const { return schedule_->FindStop(id).value(); }

  std::string Ids(const StopQuery& query) const {
    const absl::StatusOr<FoundStops> found = directory_.Find(query);
    if (!found.ok()) return found.status().ToString();
    return absl::StrJoin(found->stops, " ", [&](std::string* out, const FoundStop& stop) {
      *out += schedule_->feed().stops[stop.stop].id;
    });
  }

  const std::shared_ptr<const Schedule> schedule_ = BuildSchedule(Town());
  const StopDirectory directory_{*schedule_};
  const Coordinates at_a_{0, 0};
};

TEST_F(StopDirectoryTest, BetterMatchesComeFirst) {
  EXPECT_EQ(Ids({.name = "marche"}), "F C B A");
  EXPECT_EQ(Ids({.name = "MARCHÉ pl"}), "B");
  EXPECT_EQ(Ids({.name = "gare stjean"}), "S");
  EXPECT_EQ(Ids({.name = "marche gare"}), "");
  EXPECT_EQ(Ids({.name = "*"}), "");
  const FoundStops found = directory_.Find({.name = "marche", .limit = 1}).value();
  EXPECT_EQ(found.total, 4);
  ASSERT_EQ(found.stops.size(), 1);
  EXPECT_EQ(found.stops[0].fit.match, NameMatch::kWhole);
}

TEST_F(StopDirectoryTest, AStationStandsInForItsChildrenUnlessTheyAreAskedFor) {
  EXPECT_EQ(Ids({.name = "ouest"}), "S");
  EXPECT_EQ(Ids({.name = "sortie"}), "");
  EXPECT_EQ(Ids({.name = "ouest", .include_children = true}), "Q");
  EXPECT_EQ(Ids({.name = "sortie", .include_children = true}), "X");
  EXPECT_EQ(Ids({.name = "gare", .include_children = true}), "S P");
}

TEST_F(StopDirectoryTest, NearerStopsComeFirstWithinTheRadius) {
  EXPECT_EQ(Ids({.near = at_a_}), "A B S C");
  EXPECT_EQ(Ids({.near = at_a_, .radius_meters = 299}), "A B");
  EXPECT_EQ(Ids({.name = "marche", .near = at_a_}), "F C B A");
  EXPECT_EQ(Ids({.name = "arche", .near = at_a_}), "A B C F");
  EXPECT_EQ(Ids({.name = "marche", .near = at_a_, .radius_meters = 500}), "B A");
  EXPECT_NEAR(directory_.Find({.near = at_a_}).value().stops.at(2).meters.value(), 300, 0.01);
}

TEST_F(StopDirectoryTest, RefusesWhatIsOutOfRange) {
  EXPECT_THAT(Ids({}), HasSubstr("name and near are both missing"));
  EXPECT_THAT(Ids({.name = std::string(257, 'a')}), HasSubstr("257 bytes: the most is 256"));
  EXPECT_THAT(Ids({.name = "a", .radius_meters = 5}), HasSubstr("near is missing"));
  EXPECT_THAT(Ids({.near = Coordinates{91, 0}}), HasSubstr("near latitude 91"));
  EXPECT_THAT(Ids({.near = at_a_, .radius_meters = 50'001}), HasSubstr("radius_meters 50001"));
  EXPECT_THAT(Ids({.name = "a", .limit = 1001}), HasSubstr("limit 1001: must be from 1 to 1000"));
}

TEST_F(StopDirectoryTest, AStopHasItsStationChildrenAndTheRoutesThatServeIt) {
  const StopDetails station = directory_.DetailsOf(StopNamed("S"));
  EXPECT_EQ(station.station, std::nullopt);
  EXPECT_THAT(station.children, ElementsAre(StopNamed("P"), StopNamed("Q"), StopNamed("X")));
  EXPECT_THAT(station.routes, ElementsAre(RouteIndex(0), RouteIndex(1)));

  const StopDetails platform = directory_.DetailsOf(StopNamed("P"));
  EXPECT_EQ(platform.station, StopNamed("S"));
  EXPECT_THAT(platform.children, ElementsAre(StopNamed("Y")));
  EXPECT_THAT(platform.routes, ElementsAre(RouteIndex(0)));
  EXPECT_EQ(platform.wheelchair, Provision::kYes);

  const StopDetails boarding_area = directory_.DetailsOf(StopNamed("Y"));
  EXPECT_EQ(boarding_area.station, StopNamed("S"));
  EXPECT_THAT(boarding_area.children, IsEmpty());
}

class PlaceSearchTest : public testing::Test {
 protected:
  // A and B face each other, and C has their name far away. The map lies north of A.
  static Feed Town() {
    Feed feed = SmallFeed({{"T", "A 08:00, C 08:10, D 08:20"},
                           {"U", "D 09:00, B 09:10"},
                           {"V", "D 10:00, B 10:10, E 10:20"}});
    MoveNear(feed, "B", "A", 30);
    for (const auto& [id, name] : NamePairs{{"A", "Market"},
                                            {"B", "MARKET"},
                                            {"C", "Market"},
                                            {"D", "Mill Rd"},
                                            {"E", "Marker"}}) {
      feed.stops[FindOrAddStop(feed, id)].name = name;
    }
    feed.stops[FindOrAddStop(feed, "A")].code = "4711";
    feed.streets = std::make_shared<const Streets>(TownMap());
    return feed;
  }

  static Coordinates North(double meters) { return {meters / kMetersPerDegree, 0}; }

  static Streets TownMap() {
    Streets map;
    map.names.emplace_back("High Street");
    const auto node = [&](double meters) { return map.nodes.Add(NodeAt(North(meters))); };
    map.Add({.name = 1}, {node(100), node(500)});
    map.Add({.name = 1}, {node(500), node(900)});
    map.places.texts = {"", "High Street", "12", "12 A", "1-2;3", "Market", "Ayton", "Beeton"};
    const auto house = [](double meters, uint32_t number, uint32_t locality) {
      return MapPlace{NodeAt(North(meters)), 0, 0, number, 1, locality};
    };
    map.places.all = {house(200, 2, 6), house(205, 2, 6),  house(220, 3, 6),
                      house(240, 4, 0), house(9000, 2, 7), {NodeAt(North(600)), 5}};
    return map;
  }

  std::string Places(const StopQuery& query, const std::vector<PlaceKind>& kinds = {}) const {
    const FoundPlaces found = FindPlaces(directory_, query, kinds).value();
    return absl::StrJoin(found.places, "; ", [&](std::string* out, const FoundPlace& place) {
      for (const StopIndex stop : place.stops) *out += schedule_->feed().stops[stop].id;
      out->append(place.name).append(place.house_number).append(place.locality);
      if (place.fit.match == NameMatch::kApproximate) *out += "?";
    });
  }

  const std::shared_ptr<const Schedule> schedule_ = BuildSchedule(Town());
  const StopDirectory directory_{*schedule_};
};

TEST_F(PlaceSearchTest, NamesakesThatLieTogetherAreOnePlaceAndTheBusiestComesFirst) {
  EXPECT_EQ(Places({.name = "market"}), "BA; C; Market");
  EXPECT_EQ(Places({.name = "market"}, {PlaceKind::kLandmark}), "Market");
  EXPECT_EQ(Places({.name = "market", .near = North(0), .radius_meters = 100}), "BA");
}

TEST_F(PlaceSearchTest, ACodeNamesOneStop) { EXPECT_EQ(Places({.name = "4711"}), "A"); }

TEST_F(PlaceSearchTest, GuessesComeOnlyWhereNothingFitsAsTyped) {
  EXPECT_EQ(Places({.name = "marker"}), "E");
  EXPECT_EQ(Places({.name = "makret"}), "BA?; C?; Market?");
  EXPECT_EQ(Places({.name = "mill road"}), "D");
}

TEST_F(PlaceSearchTest, AnAddressNeedsItsVeryNumberBeforeOrAfterItsStreet) {
  EXPECT_EQ(Places({.name = "high street"}), "High Street");
  EXPECT_EQ(Places({.name = "12 high street"}), "12Ayton; 12Beeton");
  EXPECT_EQ(Places({.name = "High St, 12a"}), "12 AAyton");
  EXPECT_EQ(Places({.name = "3 high street"}), "1-2;3");
  EXPECT_EQ(Places({.name = "13 high street"}), "");
  EXPECT_EQ(Places({.name = "12 high street, beeton"}), "12Beeton");
  EXPECT_EQ(Places({.name = "12a high street, ceeton"}), "12 AAyton?");
}

TEST_F(PlaceSearchTest, APointGetsItsNearestName) {
  EXPECT_EQ(Places({.near = North(1), .limit = 1}), "BA");
  EXPECT_EQ(Places({.near = North(221), .limit = 1}), "12 AAyton");
  EXPECT_EQ(Places({.near = North(800), .radius_meters = 250}), "High Street; Market");
  EXPECT_EQ(Places({.near = North(5000)}), "");
}

}  // namespace
}  // namespace hubline
