// Maps as OpenStreetMap has them, and the walks on them.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "bench/common/osm_writer.h"
#include "core/osm/read_streets.h"
#include "core/walk/walk_network.h"

namespace hubline {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::HasSubstr;
using ::testing::Optional;

// Metres from where the equator meets the prime meridian.
Coordinates Metres(double east, double north) {
  return {north / kMetersPerDegree, east / kMetersPerDegree};
}

std::string OsmNode(int id, double east, double north, const std::string& tags = "") {
  const Coordinates point = Metres(east, north);
  return absl::StrFormat("n%d T%s x%.7f y%.7f\n", id, tags, point.longitude, point.latitude);
}

// The nodes 1 and 2 lie 600 m apart, and 5 between them. Roads lead the long way round, by 3 and 4.
std::string Ring(const std::string& tags_of_middle = "") {
  return OsmNode(1, 0, 0) + OsmNode(2, 600, 0) + OsmNode(3, 0, 500) + OsmNode(4, 600, 500) +
         OsmNode(5, 300, 0, tags_of_middle) +
         "w1 Thighway=residential,name=West Nn1,n3\nw2 Thighway=primary,name=North Nn3,n4\nw3 "
         "Thighway=residential,name=West Nn4,n2\n";
}

constexpr double kAcross = 800;
constexpr double kAround = 1400;

auto IsAbout(double meters) { return Optional(DoubleNear(meters, 1)); }

class StreetWalks : public ::testing::Test {
 protected:
  void Load(const std::vector<std::string>& maps) {
    std::vector<MapFile> files;
    files.reserve(maps.size());
    for (const std::string& opl : maps) files.push_back({"city", PbfOf(opl)});
    feed_.streets = std::make_shared<const Streets>(ReadStreets(files).value());
    ASSERT_TRUE(walks_.emplace(feed_).Build({}).ok());
  }

  std::optional<FoundWalk> Find(const Coordinates& from, const Coordinates& to,
                                bool step_free = false) const {
    return walks_->Finder({.step_free = step_free})
        .Find({.point = from}, {.point = to}, kLongestWalkMeters);
  }

  // From 100 m up one side of the ring to as far up the other.
  std::optional<double> Across(const std::string& opl, bool step_free = false) {
    Load({opl});
    const std::optional<FoundWalk> walk = Find(Metres(0, 100), Metres(600, 100), step_free);
    return walk ? std::optional(walk->meters) : std::nullopt;
  }

  std::optional<double> ByWay(const std::string& tags, bool step_free = false) {
    return Across(Ring() + "w4 T" + tags + " Nn1,n5,n2\n", step_free);
  }
  std::optional<double> ByNode(const std::string& tags, bool step_free = false) {
    return Across(Ring(tags) + "w4 Thighway=path Nn1,n5,n2\n", step_free);
  }

  Feed feed_;
  std::optional<WalkNetwork> walks_;
};

TEST(MapPlacesTest, NodesBuildingsAndAreasGiveNamesAndAddresses) {
  const std::string opl =
      Ring() + OsmNode(6, 10, 20, "amenity=cafe,name=Odd%1b%Cafe,addr:city=Town") +
      OsmNode(7, 0, 0, "highway=bus_stop,amenity=shelter,name=Stop") +
      OsmNode(8, 0, 0, "addr:housenumber=1") + OsmNode(9, 0, 0, "amenity=bench") +
      "w5 Tbuilding=yes,addr:housenumber=7,addr:street=West Nn1,n2,n4,n3,n1\n"
      "w6 Nn1,n2,n99,n1\nw7 Tbuilding=yes,name=Gone Nn98,n99\n"
      "r1 Ttype=multipolygon,leisure=park,name=Green Mw6@outer\n";
  const std::vector<MapFile> files = {{"city", PbfOf(opl)}, {"again", PbfOf(opl)}};
  const MapPlaces places = ReadStreets(files).value().places;
  std::vector<std::string> lines;
  lines.reserve(places.all.size());
  for (const MapPlace& it : places.all) {
    const std::vector<std::string>& texts = places.texts;
    const Coordinates point = PointOf(it.position);
    lines.push_back(absl::StrFormat("%s|%s|%s|%s|%s|%.0f,%.0f", texts[it.name], texts[it.category],
                                    texts[it.house_number], texts[it.street], texts[it.locality],
                                    point.longitude * kMetersPerDegree,
                                    point.latitude * kMetersPerDegree));
  }
  EXPECT_THAT(lines, ElementsAre("Odd\\x1bCafe|cafe|||Town|10,20", "||7|West||300,250",
                                 "Green|park||||300,0"));
}

TEST_F(StreetWalks, TagsDecideWhichWaysAreWalked) {
  for (const char* tags : {"highway=footway", "highway=steps", "highway=trunk", "railway=platform",
                           "highway=service,access=private,foot=yes",
                           "highway=busway,foot=designated", "highway=primary,oneway=yes"}) {
    EXPECT_THAT(ByWay(tags), IsAbout(kAcross)) << tags;
  }
  for (const char* tags :
       {"highway=motorway", "highway=motorway_link,foot=yes", "highway=trunk,motorroad=yes",
        "highway=path,foot=no,access=yes", "highway=service,access=private", "highway=construction",
        "highway=busway", "railway=rail", "route=ferry,foot=yes"}) {
    EXPECT_THAT(ByWay(tags), IsAbout(kAround)) << tags;
  }
}

TEST_F(StreetWalks, BarriersStopThoseWhomTheyAreFor) {
  for (const char* tags : {"barrier=gate", "barrier=stile", "barrier=gate,access=no,foot=yes",
                           "highway=elevator", "shop=kiosk,access=no"}) {
    EXPECT_THAT(ByNode(tags), IsAbout(kAcross)) << tags;
  }
  for (const char* tags :
       {"barrier=wall", "barrier=gate,access=private", "barrier=gate,locked=yes"}) {
    EXPECT_THAT(ByNode(tags), IsAbout(kAround)) << tags;
  }
}

TEST_F(StreetWalks, AWheelchairGoesRoundSteps) {
  EXPECT_THAT(ByWay("highway=footway", true), IsAbout(kAcross));
  EXPECT_THAT(ByNode("highway=elevator", true), IsAbout(kAcross));
  EXPECT_THAT(ByWay("highway=steps", true), IsAbout(kAround));
  EXPECT_THAT(ByWay("highway=footway,wheelchair=no", true), IsAbout(kAround));
  EXPECT_THAT(ByNode("highway=crossing,wheelchair=no", true), IsAbout(kAround));
  EXPECT_THAT(ByNode("barrier=stile", true), IsAbout(kAround));
  EXPECT_THAT(ByNode("highway=elevator,wheelchair=no", true), IsAbout(kAround));
}

TEST_F(StreetWalks, WaysThatCrossWithoutANodeDoNotMeet) {
  EXPECT_THAT(
      Across(Ring() + OsmNode(6, -50, 200) + OsmNode(7, 650, 200) + "w4 Thighway=footway Nn6,n7\n"),
      IsAbout(kAround));
}

TEST_F(StreetWalks, ASquareIsCrossedButARingRoadIsNot) {
  const std::string corners = OsmNode(6, 300, -400) + OsmNode(7, 300, 400);
  EXPECT_THAT(Across(Ring() + corners + "w4 Thighway=pedestrian,area=yes Nn1,n6,n2,n7,n1\n"),
              IsAbout(kAcross));
  EXPECT_THAT(Across(Ring() + corners +
                     "w4 T Nn1,n6,n2,n7,n1\nr1 Ttype=multipolygon,highway=pedestrian Mw4@outer\n"),
              IsAbout(kAcross));
  EXPECT_THAT(Across(Ring() + corners + "w4 Thighway=pedestrian Nn1,n6,n2,n7,n1\n"), IsAbout(1200));
}

TEST_F(StreetWalks, APointPassesOverAnIslandAndFallsBackOffTheMap) {
  Load({Ring() + OsmNode(6, 60, 90) + OsmNode(7, 60, 110) + "w4 Thighway=footway Nn6,n7\n"});
  EXPECT_NEAR(Find(Metres(55, 100), Metres(0, 400)).value().meters, 355, 1);
  const FoundWalk outside = Find(Metres(0, 100), Metres(-1000, 100)).value();
  EXPECT_FALSE(outside.on_streets);
  EXPECT_NEAR(outside.meters, 1300, 1);
}

TEST_F(StreetWalks, NobodyJumpsARiverAndNoWheelchairItsSteps) {
  const std::string far_bank =
      Ring() + OsmNode(6, -150, 0) + OsmNode(7, -150, 500) + "w4 Thighway=residential Nn6,n7\n";
  Load({far_bank});
  EXPECT_FALSE(Find(Metres(-150, 400), Metres(0, 400)));
  Load({far_bank + "w5 Thighway=steps Nn6,n1\n"});
  EXPECT_NEAR(Find(Metres(-150, 400), Metres(0, 400)).value().meters, 950, 1);
  EXPECT_FALSE(Find(Metres(-150, 400), Metres(0, 400), /*step_free=*/true));
  Load({Ring() + OsmNode(6, -30, 0) + OsmNode(7, -100, 0) +
        "w4 Thighway=steps Nn1,n6\nw5 Thighway=footway Nn6,n7\n"});
  EXPECT_FALSE(Find(Metres(-100, 0), Metres(0, 400), /*step_free=*/true));
}

TEST_F(StreetWalks, ClippedUnsortedAndAdjoiningFilesAreOrdinary) {
  const std::string across = "w4 Thighway=path Nn98,n1,n6,n2,n99\n";
  EXPECT_THAT(Across(across + Ring()), IsAbout(kAround));
  EXPECT_THAT(Across(across + Ring() + OsmNode(6, 300, 0)), IsAbout(kAcross));
  Load({Ring() + across, OsmNode(6, 300, 0) + across});
  EXPECT_NEAR(Find(Metres(0, 100), Metres(600, 100)).value().meters, kAcross, 1);
  EXPECT_EQ(feed_.streets->streets.size(), 4);
}

TEST_F(StreetWalks, StepsGoByStreetName) {
  Load({Ring()});
  const WalkTrace trace =
      TraceWalk(walks_->doors(), Find(Metres(-20, 100), Metres(600, 300)).value(), false);
  const auto step = [](const char* street, double meters) {
    return AllOf(Field(&WalkStep::street, street), Field(&WalkStep::meters, DoubleNear(meters, 1)));
  };
  EXPECT_THAT(trace.steps, ElementsAre(step("West", 420), step("North", 600), step("West", 200)));
}

TEST(Polyline, IsAsItsSpecificationShows) {
  const std::vector<Coordinates> line = {{38.5, -120.2}, {40.7, -120.95}, {43.252, -126.453}};
  EXPECT_EQ(EncodePolyline(line), "_p~iF~ps|U_ulLnnqC_mqNvxq`@");
}

TEST(ReadStreets, AFileThatCannotBeUsedIsNamed) {
  const auto error = [](const std::string& bytes, size_t most_nodes = kMostStreetNodes) {
    const MapFile file{"city", bytes};
    return ReadStreets({&file, 1}, most_nodes).status().ToString();
  };
  const std::string whole = PbfOf(Ring());
  std::string damaged = whole;
  damaged[damaged.size() - 10] ^= 0x55;
  for (const std::string& bytes : {std::string(), std::string("<?xml version='1.0'?><osm/>"),
                                   whole.substr(0, whole.size() - 5), damaged}) {
    EXPECT_THAT(error(bytes),
                HasSubstr("map \"city\": not an .osm.pbf file, or one that is damaged"));
  }
  EXPECT_THAT(error(PbfOf(OsmNode(1, 0, 0))), HasSubstr("no way that can be walked"));
  EXPECT_THAT(error(whole, 5), HasSubstr("over 5 nodes"));
}

}  // namespace
}  // namespace hubline
