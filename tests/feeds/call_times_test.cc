// Times of stop_times.txt and frequencies.txt that are blank, overlap or wrap at midnight.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// A to D lie on one meridian at 0, 1, 4 and 10 km. E is where B is. X, Y and P have no position,
// but P's station is where C is.
class CallTimes : public ::testing::Test, public SmallFeed {
 protected:
  CallTimes() {
    files["stops.txt"] =
        "stop_id,stop_lat,stop_lon,location_type,parent_station\n"
        "A,48,11\nB,48.009,11\nC,48.036,11\nD,48.09,11\nE,48.009,11\nS,48.036,11,1\nX\nY\nP,,,0,"
        "S\n";
    files["trips.txt"] += "R,S,U\n";
  }

  // Takes and gives calls such as "A 08:00/08:01, B, C 08:10". Keeps the problems with them.
  std::string Read(const std::string& calls) {
    std::string rows = "T,1,A,08:00:00\nT,2,B,08:10:00\n";
    int sequence = 0;
    for (const absl::string_view call : absl::StrSplit(calls, ", ")) {
      std::vector<std::string> parts = absl::StrSplit(call, absl::ByAnyChar(" /"));
      parts.resize(3);
      absl::StrAppend(&rows, "U,", ++sequence, ",", parts[0], ",", parts[1], ",", parts[2], "\n");
    }
    SetStopTimes(rows);
    return DescribeCalls(LoadAndKeepProblems().feed, "U");
  }

  std::vector<Frequency> ReadFrequencies(const std::string& rows) {
    files["trips.txt"] = SmallFeed().files["trips.txt"] + "R,S,U\n";
    files["frequencies.txt"] = "trip_id,start_time,end_time,headway_secs\n" + rows;
    Read("A 00:00, B 00:10");
    const Feed feed = Load().feed;
    return feed.trips.size() == 2 ? feed.trips[TripIndex(1)].frequencies : std::vector<Frequency>();
  }

  LoadedFeed LoadAndKeepProblems() {
    LoadedFeed loaded = Load();
    problems = Problems(loaded);
    std::erase_if(problems, [](const std::string& line) { return line.starts_with("stops.txt"); });
    return loaded;
  }

  std::vector<std::string> problems;
};

TEST_F(CallTimes, BlankTimesGoByDistanceToTheNearestSecond) {
  EXPECT_EQ(Read("A 08:00, B, C, D 08:40"), "A 08:00:00, B ~08:04:00, C ~08:16:00, D 08:40:00");
  EXPECT_EQ(Read("A 08:00, B, C, D 08:10:07"), "A 08:00:00, B ~08:01:01, C ~08:04:03, D 08:10:07");
  EXPECT_EQ(Read("A 08:00, C, A 08:20"), "A 08:00:00, C ~08:10:00, A 08:20:00");
  EXPECT_THAT(problems, IsEmpty());
}

TEST_F(CallTimes, StopsOnOneSpotShareATime) {
  EXPECT_EQ(Read("A 08:00, B, E, D 08:40"), "A 08:00:00, B ~08:04:00, E ~08:04:00, D 08:40:00");
  EXPECT_EQ(Read("B 08:00, E, B 08:10"), "B 08:00:00, E ~08:05:00, B 08:10:00");
}

TEST_F(CallTimes, AStopWithNoPositionDoesNotSpoilTheOthers) {
  EXPECT_EQ(Read("A 08:00, B, X, D 08:40"), "A 08:00:00, B ~08:04:00, X ~08:22:00, D 08:40:00");
  EXPECT_EQ(Read("A 08:00, P, D 08:40"), "A 08:00:00, P ~08:16:00, D 08:40:00");
  EXPECT_EQ(Read("X 08:00, A, B, C 08:12"), "X 08:00:00, A ~08:04:00, B ~08:06:00, C 08:12:00");
  EXPECT_EQ(Read("X 08:00, A, Y 08:10"), "X 08:00:00, A ~08:05:00, Y 08:10:00");
}

TEST_F(CallTimes, AHopThatIsTooFastForItsVehicleIsReported) {
  EXPECT_EQ(Read("A 08:00, B, C, D 08:03"), "A 08:00:00, B ~08:00:18, C ~08:01:12, D 08:03:00");
  EXPECT_THAT(problems, ElementsAre("stop_times.txt line 7: trip kept: a hop is implausibly fast "
                                    "(trip_id \"U\", stop_sequence 4, 10.0 km in 3m)"));
  Read("A 08:00, B 08:00");  // Whole minutes explain it.
  EXPECT_THAT(problems, IsEmpty());
  files["routes.txt"] = "route_id,route_type\nR,2\n";
  Read("A 08:00, D 08:03");
  EXPECT_THAT(problems, IsEmpty());
}

TEST_F(CallTimes, SmallOverlapsAreMended) {
  for (const auto& [stated, mended] : std::map<std::string, std::string>{
           {"A 08:00, B 08:10/08:10:30, E 08:10:23/08:10:53, D 08:30",
            "A 08:00:00, B 08:10:00/08:10:30, E 08:10:30/08:10:53, D 08:30:00"},
           {"A 08:00, B 08:10/08:15, E 08:11", "A 08:00:00, B 08:10:00/08:15:00, E 08:15:00"},
           {"A 08:00, B 08:10:30/08:10, D 08:30", "A 08:00:00, B 08:10:30, D 08:30:00"},
           {"A 08:01/08:00, B 08:10", "A 08:00:00, B 08:10:00"},
           {"A 08:00, B 08:10, X, E 08:09, D 08:30",
            "A 08:00:00, B 08:10:00, X ~08:10:00, E 08:10:00, D 08:30:00"}}) {
    EXPECT_EQ(Read(stated), mended);
    EXPECT_THAT(problems, ElementsAre(HasSubstr("times mended"))) << stated;
  }
}

TEST_F(CallTimes, AClockThatWrapsMeansTheNextDay) {
  for (const auto& [stated, mended] : std::map<std::string, std::string>{
           {"A 23:58, B 00:06, C 00:16", "A 23:58:00, B 24:06:00, C 24:16:00"},
           {"A 23:50, B 23:59/00:01, C 00:16", "A 23:50:00, B 23:59:00/24:01:00, C 24:16:00"},
           {"A 23:59/00:01, B 00:06", "A 23:59:00/24:01:00, B 24:06:00"},
           {"A 23:58, B, C 00:06", "A 23:58:00, B ~24:00:00, C 24:06:00"},
           {"A 23:58, B 00:06, C 24:16", "A 23:58:00, B 24:06:00, C 24:16:00"},
           {"A 24:05, B 00:15", "A 24:05:00, B 24:15:00"},
           {"A 22:00, B 06:00, C 17:00, D 01:00",
            "A 22:00:00, B 30:00:00, C 41:00:00, D 49:00:00"}}) {
    EXPECT_EQ(Read(stated), mended);
    EXPECT_THAT(problems, ElementsAre(HasSubstr("times moved to the next day"))) << stated;
  }
}

TEST_F(CallTimes, AnOverlapAtMidnightIsNoSecondWrap) {
  EXPECT_EQ(Read("A 23:50, B 23:59:40/00:00:10, E 23:59:55/00:00:25, D 00:20"),
            "A 23:50:00, B 23:59:40/24:00:10, E 24:00:10/24:00:25, D 24:20:00");
}

TEST_F(CallTimes, ATripThatTrulyRunsBackwardsIsDropped) {
  for (const char* calls :
       {"A 08:05, B 08:04", "A 08:00, B 08:10, C 08:04:59, D 08:30", "A 12:55, B 01:05",
        "A 08:00, B 08:10, C 08:07, E 08:04, D 08:30", "A 08:00, B 23:10, C 08:20",
        "A 13:00, B 00:00, C 13:10", "A 08:00, B 08:20/08:10, C 08:30"}) {
    EXPECT_EQ(Read(calls), "") << calls;
    EXPECT_THAT(problems, ElementsAre(HasSubstr("trip dropped: it runs backwards"))) << calls;
  }
  EXPECT_EQ(Read("A 335:50, B 00:10"), "");
  EXPECT_THAT(problems, ElementsAre(HasSubstr("trip dropped: it runs past 14 days")));
}

auto Hours(int start, int end) { return FieldsAre(start * kHour, end * kHour, 600, false); }

TEST_F(CallTimes, AFrequencyThatWrapsEndsTheNextDay) {
  EXPECT_THAT(ReadFrequencies("U,05:00,01:00,600"), ElementsAre(Hours(5, 25)));
  EXPECT_THAT(problems,
              ElementsAre(HasSubstr("frequencies.txt line 2: times moved to the next day")));
  EXPECT_THAT(ReadFrequencies("U,20:00,00:00,600"), ElementsAre(Hours(20, 24)));
  EXPECT_THAT(ReadFrequencies("U,22:00,07:00,600"), ElementsAre(Hours(22, 31)));
  EXPECT_THAT(ReadFrequencies("U,23:00,01:00,600\nU,01:00,03:00,600"),
              ElementsAre(Hours(23, 25), Hours(25, 27)));
  EXPECT_THAT(ReadFrequencies("U,22:00,05:00,600\nU,05:00,22:00,600"),
              ElementsAre(Hours(5, 22), Hours(22, 29)));
}

TEST_F(CallTimes, AFrequencyWithItsTimesSwappedInventsNoRuns) {
  EXPECT_THAT(ReadFrequencies("U,18:00,16:00,600"), IsEmpty());
  EXPECT_THAT(problems, ElementsAre(HasSubstr("does not end after"), HasSubstr("trip dropped")));
}

TEST_F(CallTimes, AHeadwayOfSecondsIsReported) {
  EXPECT_THAT(ReadFrequencies("U,08:00,09:00,7"),
              ElementsAre(FieldsAre(8 * kHour, 9 * kHour, 7, false)));
  EXPECT_THAT(problems,
              ElementsAre(HasSubstr("implausibly short, in seconds (headway_secs \"7\")")));
  ReadFrequencies("U,08:00,09:00,60");
  EXPECT_THAT(problems, IsEmpty());
}

}  // namespace
}  // namespace hubline
