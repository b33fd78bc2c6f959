#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "core/walk/walk_network.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::UnorderedElementsAre;

// Station X has the platforms A, B and C. A and B lie 111.2 m apart, which is a walk of 93 s.
class Pathways : public ::testing::Test, public SmallFeed {
 protected:
  Pathways() {
    files["stops.txt"] =
        "stop_id,stop_lat,stop_lon,location_type,parent_station\n"
        "X,48,11,1\nA,48,11,0,X\nB,48.001,11,0,X\nC,48,11,0,X\nhall,,,3,X\ndoor,48,11,2,X\n"
        "front,,,4,B\nrear,,,4,B\nY,49,11,1\nD,49,11,0,Y\nalone,48,11\n";
  }

  void SetRows(const std::string& rows) {
    files["pathways.txt"] =
        "from_stop_id,to_stop_id,is_bidirectional,traversal_time,length,stair_count\n" + rows;
  }

  std::vector<std::string> Walks(const std::string& rows) {
    SetRows(rows);
    const Feed feed = Load().feed;
    std::vector<std::string> walks;
    walks.reserve(feed.station_walks.size());
    for (const StationWalk& walk : feed.station_walks) {
      walks.push_back(
          absl::StrCat(feed.stops[walk.from].id, ">", feed.stops[walk.to].id, " ", walk.time));
    }
    return walks;
  }
};

TEST_F(Pathways, TheQuickestWayLeadsThroughNodesEntrancesAndPlatforms) {
  EXPECT_THAT(Walks("A,B,1,300\nA,hall,1,20\nhall,door,0,30\ndoor,B,1,40\nB,C,0,5\n"),
              UnorderedElementsAre("A>B 90", "A>C 95", "B>A 300", "B>C 5"));
  EXPECT_THAT(Problems(Load()), IsEmpty());
}

TEST_F(Pathways, TheWayFromTheStreetLeadsThroughAnEntranceAndAWheelchairTakesNoStairs) {
  files["pathways.txt"] =
      "from_stop_id,to_stop_id,is_bidirectional,traversal_time,pathway_mode\n"
      "door,hall,1,20,1\nhall,A,1,400,4\nhall,A,1,500,5\nhall,B,1,30,2\n";
  const Feed feed = Load().feed;
  const auto stop = [&](const char* id) {
    return StopIndex(std::ranges::find(feed.stops, id, &Stop::id) - feed.stops.begin());
  };
  WalkNetwork walks(feed);
  ASSERT_TRUE(walks.Build({}).ok());
  const auto from_door = [&](const char* platform, bool step_free) {
    return walks.Finder({.step_free = step_free})
        .TimeTo({.point = Coordinates{48, 11}}, stop(platform), 1000);
  };
  EXPECT_EQ(from_door("A", false), 420);
  EXPECT_EQ(from_door("A", true), 520);
  EXPECT_EQ(from_door("B", false), 50);
  EXPECT_EQ(from_door("B", true), std::nullopt);
  EXPECT_EQ(walks.changes(false).Between(stop("A"), stop("B")), 430);
  EXPECT_EQ(walks.changes(true).Between(stop("A"), stop("B")), std::nullopt);
}

TEST_F(Pathways, NoPlatformWithPathwaysIsLeftWithoutItsWayToTheStreet) {
  SetRows("door,front,0,420\nrear,C,1,60\n");
  const Feed feed = Load().feed;
  std::vector<std::string> walks;
  walks.reserve(feed.entrance_walks.size());
  for (const StationWalk& walk : feed.entrance_walks) {
    walks.push_back(
        absl::StrCat(feed.stops[walk.from].id, ">", feed.stops[walk.to].id, " ", walk.time));
  }
  EXPECT_THAT(walks, UnorderedElementsAre("door>B 420", "B>door 420", "door>C 480", "C>door 480"));
}

TEST_F(Pathways, ABoardingAreaStandsForItsPlatformButIsNoShortCut) {
  EXPECT_THAT(Walks("A,front,1,50\nA,rear,1,70\nrear,C,1,10\n"),
              UnorderedElementsAre("A>B 50", "B>A 50", "B>C 10", "C>B 10", "A>C 80", "C>A 80"));
}

TEST_F(Pathways, TimeComesFromTheBestColumnThatIsFilled) {
  EXPECT_THAT(Walks("A,B,0,45,600,200"), ElementsAre("A>B 45"));
  EXPECT_THAT(Walks("A,B,0,,600,200"), ElementsAre("A>B 500"));
  EXPECT_THAT(Walks("A,B,0,,,-200"), ElementsAre("A>B 200"));
  EXPECT_THAT(Walks("A,B,0,,,10"), ElementsAre("A>B 93"));
  EXPECT_THAT(Walks("A,B,0"), ElementsAre("A>B 93"));
  EXPECT_THAT(Walks("A,hall,0\nhall,front,0"), ElementsAre("A>B 93"));
  EXPECT_THAT(Walks("A,hall,0,,0.4\nhall,door,0,,0.4\ndoor,B,0,,0.4"), ElementsAre("A>B 1"));
}

TEST_F(Pathways, AnUnreadableValueGivesWayToTheNext) {
  EXPECT_THAT(Walks("A,B,,soon,-1,many"), ElementsAre("A>B 93"));
  EXPECT_THAT(Problems(Load()),
              ElementsAre(HasSubstr("taken for one-way"), HasSubstr("traversal_time ignored"),
                          HasSubstr("length ignored"), HasSubstr("stair_count ignored")));
}

TEST_F(Pathways, ALengthThatMayBeThousandsIsNotGuessed) {
  EXPECT_THAT(Walks("A,B,0,,\"240,00\""), ElementsAre("A>B 200"));
  EXPECT_THAT(Walks("A,B,0,,\"1,200\""), ElementsAre("A>B 93"));
  EXPECT_THAT(Problems(Load()), ElementsAre(HasSubstr("thousands (length \"1,200\")")));
}

TEST_F(Pathways, BrokenRowsAndThoseBeyondAStationAreReported) {
  EXPECT_THAT(Walks("A,gone,1,5\nX,A,1,5\nA,B,2,5\nhall,D,1,5\nalone,A,1,5\n"), IsEmpty());
  EXPECT_THAT(Problems(Load()),
              ElementsAre(HasSubstr("line 2: row dropped"), HasSubstr("line 3: row dropped"),
                          HasSubstr("line 4: row dropped"), HasSubstr("line 5: not applied"),
                          HasSubstr("line 6: not applied")));
}

TEST_F(Pathways, AHugeGraphLoadsOrIsRefusedByItsLimit) {
  constexpr int kNodes = 20'000;
  std::string rows = absl::StrCat("A,0,1,1\nB,", kNodes, ",1,1\n");
  for (int node = 0; node <= kNodes; ++node) {
    absl::StrAppend(&files["stops.txt"], node, ",,,3,X\n");
    if (node > 0) absl::StrAppend(&rows, node - 1, ",", node, ",1,1\n");
  }
  EXPECT_THAT(Walks(rows), UnorderedElementsAre("A>B 20002", "B>A 20002"));
  options.limits.max_pathway_steps = 50'000;
  EXPECT_THAT(TryLoad().status().ToString(), HasSubstr("over 50000 steps, which is the limit"));
}

}  // namespace
}  // namespace hubline
