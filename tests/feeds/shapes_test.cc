// shapes.txt, from its rows to the lines of rides.
#include "core/feed/shapes.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/demo/demo_city.h"
#include "core/feed/check_feed.h"
#include "core/gtfs/merge_feeds.h"
#include "core/shapes/ride_line.h"
#include "core/timetable/fingerprint.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr char kShapeHeader[] =
    "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon,shape_dist_traveled\n";

// Trip T along `points`, such as "48.1,11.5 48.2,11.5", and through `stops`, such as "A B". A point
// or stop may end in a comma and its distance. Only the first and last call have times.
SmallFeed ShapedFeed(const std::string& points, const std::string& stops) {
  SmallFeed feed;
  feed.files["trips.txt"] = "route_id,service_id,trip_id,shape_id\nR,S,T,s\n";
  std::string& shapes = feed.files["shapes.txt"] = kShapeHeader;
  int sequence = 0;
  for (const absl::string_view point : absl::StrSplit(points, ' ')) {
    absl::StrAppend(&shapes, "s,", ++sequence, ",", point, "\n");
  }
  const std::vector<std::string> calls = absl::StrSplit(stops, ' ');
  std::string rows;
  for (size_t i = 0; i < calls.size(); ++i) {
    const char* const inner_time = i == 0 ? "08:00:00" : "";
    absl::StrAppend(&rows, "T,", i + 1, ",", calls[i].substr(0, 1), ",,",
                    i + 1 == calls.size() ? "10:00:00" : inner_time, calls[i].substr(1), "\n");
  }
  feed.SetStopTimes(rows, ",shape_dist_traveled");
  return feed;
}

// Between two calls, in the form of `points` above.
std::string LineOf(const Feed& feed, size_t first, size_t last, TripIndex trip = TripIndex(0)) {
  Stretch ride{.model = trip, .first = first};
  for (size_t i = first; i <= last; ++i) ride.stops.push_back(feed.trips[trip].calls[i].stop);
  const RideLine line = DrawRide(feed, ride);
  EXPECT_LE(line.points.size(), MostPointsOf(feed, ride));
  const auto write = [](std::string* text, const Coordinates& point) {
    absl::StrAppendFormat(text, "%.5g,%.5g", point.latitude, point.longitude);
  };
  return (line.straight ? "straight " : "") + absl::StrJoin(line.points, " ", write);
}

constexpr char kBend[] = "48.1,11.5 48.15,11.6 48.2,11.5 48.3,11.5";

TEST(Shapes, ARideIsCutAtItsStopsEvenWithinASegment) {
  const LoadedFeed loaded =
      ShapedFeed("48,11.5 48.12,11.5 48.15,11.55 48.18,11.5 48.4,11.5", "A B C").Load();
  EXPECT_EQ(LineOf(loaded.feed, 0, 1), "48.1,11.5 48.12,11.5 48.15,11.55 48.18,11.5 48.2,11.5");
  EXPECT_EQ(LineOf(loaded.feed, 1, 2), "48.2,11.5 48.3,11.5");
  EXPECT_THAT(Problems(loaded), IsEmpty());
}

TEST(Shapes, ALoopEndsWhereItStarts) {
  const Feed feed = ShapedFeed("48.1,11.5 48.2,11.5 48.15,11.6 48.1,11.5", "A B A").Load().feed;
  EXPECT_EQ(LineOf(feed, 0, 1), "48.1,11.5 48.2,11.5");
  EXPECT_EQ(LineOf(feed, 1, 2), "48.2,11.5 48.15,11.6 48.1,11.5");
}

TEST(Shapes, AStopThatIsNearerToTheWayBackIsStillPassedOnTheWayOut) {
  const Feed feed =
      ShapedFeed("48.1,11.501 48.3,11.501 48.3,11.5 48.1,11.5", "A B C B A").Load().feed;
  EXPECT_EQ(LineOf(feed, 0, 1), "48.1,11.501 48.2,11.501");
  EXPECT_EQ(LineOf(feed, 3, 4), "48.2,11.5 48.1,11.5");
}

TEST(Shapes, SoundDistancesSayWhichPassIsMeant) {
  const std::string points = "48.1,11.5,0 48.2,11.5,10 48.25,11.5,15 48.2,11.5,20";
  const LoadedFeed loaded = ShapedFeed(points, "A,0 B,20").Load();
  EXPECT_EQ(LineOf(loaded.feed, 0, 1), "48.1,11.5 48.2,11.5 48.25,11.5 48.2,11.5");
  EXPECT_THAT(Problems(loaded), IsEmpty());
  for (const char* stops : {"A,0 B,5", "A,20 B,0", "A,0 B,0"}) {
    const LoadedFeed unsound = ShapedFeed(points, stops).Load();
    EXPECT_EQ(LineOf(unsound.feed, 0, 1), "48.1,11.5 48.2,11.5") << stops;
    EXPECT_THAT(Problems(unsound), ElementsAre(HasSubstr("stops projected"))) << stops;
  }
}

TEST(Shapes, ATripGoesStraightOnWhereItsShapeEnds) {
  const LoadedFeed loaded = ShapedFeed(kBend, "A B C D").Load();
  EXPECT_EQ(LineOf(loaded.feed, 0, 3), absl::StrCat(kBend, " 48.4,11.5"));
  EXPECT_EQ(LineOf(loaded.feed, 2, 3), "straight 48.3,11.5 48.4,11.5");
  EXPECT_THAT(Problems(loaded),
              ElementsAre("shapes.txt line 2: shape kept: a stop is over 100 m from it "
                          "(trip_id \"T\", shape_id \"s\", stop_sequence 4)"));
}

TEST(Shapes, AStopOffTheShapeIsJoinedOnlyWhereARideEnds) {
  const Feed feed = ShapedFeed("48.1,11.51 48.3,11.51", "A B C").Load().feed;
  EXPECT_EQ(LineOf(feed, 0, 2), "48.1,11.5 48.1,11.51 48.2,11.51 48.3,11.51 48.3,11.5");
}

TEST(Shapes, OneThatRunsAgainstItsTripIsReversed) {
  const LoadedFeed loaded = ShapedFeed(kBend, "C B A").Load();
  EXPECT_EQ(LineOf(loaded.feed, 1, 2), "48.2,11.5 48.15,11.6 48.1,11.5");
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("shape reversed")));
}

TEST(Shapes, ADetourIsKeptAndReported) {
  const LoadedFeed loaded = ShapedFeed("48.1,11.5 48.15,11.8 48.2,11.5", "A B").Load();
  EXPECT_EQ(LineOf(loaded.feed, 0, 1), "48.1,11.5 48.15,11.8 48.2,11.5");
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr(kDetourReason)));
}

TEST(Shapes, BlankTimesGoByTheWayAlongTheShape) {
  // Three quarters of the way lie before B.
  SmallFeed feed = ShapedFeed("48.1,11.5 48.15,11.71 48.2,11.5 48.3,11.5", "A B C");
  EXPECT_THAT(DescribeCalls(feed.Load().feed, "T"), HasSubstr("B ~09:29:"));
  feed.files.erase("shapes.txt");
  EXPECT_THAT(DescribeCalls(feed.Load().feed, "T"), HasSubstr("B ~09:00:00"));
}

TEST(Shapes, AStopWithNoPositionLiesBetweenItsNeighbours) {
  SmallFeed feed = ShapedFeed("48,11.5 48.4,11.5", "A B C");
  absl::StrReplaceAll({{"48.2,11.5", ","}}, &feed.files["stops.txt"]);
  EXPECT_EQ(LineOf(feed.Load().feed, 0, 1), "48.1,11.5 48.2,11.5");
}

TEST(Shapes, BrokenRowsCostOnlyThemselves) {
  SmallFeed feed = ShapedFeed(kBend, "A B");
  feed.files["shapes.txt"] =
      absl::StrCat(kShapeHeader,
                   "s,9,48.2,11.5,\ns,2,91,11.5,\ns,x,48,11,\ns,3,0,0,\n,4,48,11,\nunused,1,x,y,\n"
                   "s,5,48.15,11.6,-1\ns,5,47,11,\ns,1,48.1,11.5,\n");
  const LoadedFeed loaded = feed.Load();
  EXPECT_EQ(LineOf(loaded.feed, 0, 1), "48.1,11.5 48.15,11.6 48.2,11.5");
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("line 3: point dropped"), HasSubstr("line 4: point dropped"),
                          HasSubstr("line 5: point dropped"), HasSubstr("line 6: row dropped"),
                          HasSubstr("line 8: distance ignored"), HasSubstr("shape_pt_sequence 5")));
}

void ExpectStraight(const SmallFeed& feed, const std::string& problem) {
  const LoadedFeed loaded = feed.Load();
  EXPECT_EQ(LineOf(loaded.feed, 0, 1), "straight 48.1,11.5 48.2,11.5") << problem;
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr(problem)));
}

TEST(Shapes, WithNoUsableShapeRidesAreStraightAndTheFeedLoads) {
  ExpectStraight(ShapedFeed("48.1,11.5", "A B"), "under two points");
  ExpectStraight(ShapedFeed("40,3 41,3", "A B"), "does not follow their stops");

  SmallFeed feed = ShapedFeed(kBend, "A B");
  const std::vector<std::pair<std::string, std::string>> files = {
      {kShapeHeader, "their shape is missing"},
      {"", "it is empty"},
      {"shape_id,x\ns,1\n", "unusable header"},
      {feed.files["shapes.txt"] + std::string(2 << 20, 'x'), "line 6"}};
  for (const auto& [content, problem] : files) {
    feed.files["shapes.txt"] = content;
    ExpectStraight(feed, problem);
  }
  feed.files.erase("shapes.txt");
  ExpectStraight(feed, "shapes.txt is missing");
}

TEST(Shapes, PastALimitTheyAreLeftOut) {
  SmallFeed feed = ShapedFeed(kBend, "A B");
  feed.options.limits = {.max_shape_bytes = 10};
  ExpectStraight(feed, "over the limit of 10");
  feed.options.limits = {.max_shape_steps = 7};
  ExpectStraight(feed, "cutting their shape is over the limit");
  feed.options.limits = {.max_rows = 4};
  feed.files["shapes.txt"] += "s,5,49,11\ns,6,49,11\ns,7,49,11\ns,8,49,11\ns,9,49,11\n";
  ExpectStraight(feed, "has over 8 rows");
}

TEST(Shapes, TripsWithTheSameStopsShareACut) {
  SmallFeed feed = ShapedFeed(kBend, "A B");
  feed.files["trips.txt"] += "R,S,U,s\nR,S,V,s\nR,S,W,\n";
  feed.files["stop_times.txt"] +=
      "U,1,A,,9:00\nU,2,B,,9:30\nV,1,B,,9:00\nV,2,C,,9:30\nW,1,A,,9:00\nW,2,B,,9:30\n";
  const Feed loaded = feed.Load().feed;
  EXPECT_EQ(loaded.shapes->all.size(), 1);
  EXPECT_THAT(std::vector(loaded.shapes->trip_cuts.begin(), loaded.shapes->trip_cuts.end()),
              ElementsAre(CutIndex(0), CutIndex(0), CutIndex(1), std::nullopt));
}

TEST(Shapes, EachMergedFeedKeepsItsOwn) {
  const Feed whole =
      MergeFeeds({{"x", ShapedFeed(kBend, "A B").Load().feed},
                  {"y", SmallFeed().Load().feed},
                  {"z", ShapedFeed("48.2,11.5 48.25,11.4 48.3,11.5", "B C").Load().feed}})
          .value();
  EXPECT_EQ(CheckFeed(whole), absl::OkStatus());
  EXPECT_EQ(LineOf(whole, 0, 1, TripIndex(0)), "48.1,11.5 48.15,11.6 48.2,11.5");
  EXPECT_EQ(LineOf(whole, 0, 1, TripIndex(1)), "straight 48.1,11.5 48.2,11.5");
  EXPECT_EQ(LineOf(whole, 0, 1, TripIndex(2)), "48.2,11.5 48.25,11.4 48.3,11.5");
}

TEST(Shapes, TheFingerprintSeesPointsAndCuts) {
  const auto fingerprint = [](const std::string& points, const std::string& stops) {
    return Fingerprint(ShapedFeed(points, stops).Load().feed, {}, Date(), Date());
  };
  const std::string points = "48.1,11.5,0 48.2,11.5,10 48.25,11.5,15 48.2,11.5,20";
  const uint64_t usual = fingerprint(points, "A,0 B,20");
  EXPECT_NE(fingerprint(points, "A,0 B,10"), usual);
  EXPECT_NE(fingerprint(absl::StrReplaceAll(points, {{"48.25", "48.26"}}), "A,0 B,20"), usual);
}

TEST(Shapes, ACutThatLeavesItsShapeOrItsTripFailsTheCheck) {
  Feed feed = ShapedFeed(kBend, "A B").Load().feed;
  const Shapes sound = *feed.shapes;
  for (const std::vector<ShapeMark>& marks :
       {std::vector<ShapeMark>{{0}, {3}}, {{1}, {0}}, {{0}, {1}, {2}}}) {
    Shapes broken = sound;
    broken.cuts[CutIndex(0)].marks = marks;
    feed.shapes = std::make_shared<const Shapes>(broken);
    EXPECT_FALSE(CheckFeed(feed).ok());
  }
}

TEST(Shapes, EveryTripOfTheDemoCityFollowsOne) {
  for (const int stops : {kFewestDemoStops, 400, 2000}) {
    const Feed feed = MakeDemoCity({.stops = stops}).value();
    for (const TripIndex trip : feed.trips.indices()) {
      ASSERT_FALSE(DrawRide(feed, WholeTrip(feed, trip)).straight) << feed.trips[trip].id;
    }
  }
}

}  // namespace
}  // namespace hubline
