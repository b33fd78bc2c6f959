#include "tests/support/real_feeds.h"

#include <gtest/gtest.h>

#include <map>

#include "core/feed/calendar.h"
#include "core/feed/geometry.h"
#include "core/gtfs/load_feed.h"
#include "core/timetable/schedule.h"

namespace hubline {
namespace {

struct RealFeed {
  std::string name;
  Date date;
  int64_t connections = 0;  // On that date, with frequencies expanded.
  int64_t problems = 0;     // Those of the timetable, and so not of shapes.txt.
};

void PrintTo(const RealFeed& feed, std::ostream* out) { *out << feed.name; }

int64_t CountConnections(const Feed& feed, Date date) {
  int64_t connections = 0;
  for (const Trip& trip : feed.trips) {
    if (!RunsOn(feed.services[trip.service], date)) continue;
    int64_t runs = trip.frequencies.empty() ? 1 : 0;
    for (const Frequency& frequency : trip.frequencies) {
      runs += (frequency.end - frequency.start + frequency.headway - 1) / frequency.headway;
    }
    connections += runs * (std::ssize(trip.calls) - 1);
  }
  return connections;
}

class RealFeeds : public ::testing::TestWithParam<RealFeed> {};

TEST_P(RealFeeds, LoadsWithTheKnownConnections) {
  const auto path = FindRealFeed(GetParam().name + ".zip");
  if (!path) GTEST_SKIP() << "the feed is not present";
  const absl::StatusOr<LoadedFeed> loaded = LoadFeed(*path);
  ASSERT_TRUE(loaded.ok()) << loaded.status();
  EXPECT_EQ(Schedule::Build(loaded->feed, {}).status(), absl::OkStatus());
  EXPECT_EQ(CountConnections(loaded->feed, GetParam().date), GetParam().connections);
  int64_t problems = 0;
  for (const ProblemGroup& group : loaded->report.groups()) {
    if (group.file != "shapes.txt") problems += group.count;
  }
  EXPECT_EQ(problems, GetParam().problems);
}

INSTANTIATE_TEST_SUITE_P(
    Published, RealFeeds,
    ::testing::Values(RealFeed{"cairns", Date(2014, 5, 30), 17'073},
                      // 32 trips wrap at midnight; 3,816 transfers name no known stop.
                      RealFeed{"dublin", Date(2019, 11, 11), 134'114, 32 + 3'816},
                      RealFeed{"jakarta", Date(2024, 1, 1), 1'554'629},
                      RealFeed{"luxembourg", Date(2016, 11, 30), 186'902,
                               124},  // Transfers with blank stops.
                      RealFeed{"madrid_metro", Date(2017, 6, 30), 112'550},
                      // Hops that are too fast.
                      RealFeed{"mexico_city", Date(2024, 12, 2), 3'473'412, 3},
                      RealFeed{"nantes", Date(2016, 12, 16), 196'454},
                      RealFeed{"nyc_subway", Date(2018, 6, 25), 184'130},
                      RealFeed{"palermo", Date(2014, 9, 22), 226'215},
                      // Here and below, services that no trip uses.
                      RealFeed{"porto_alegre", Date(2019, 4, 15), 445'981, 283 + 713},
                      RealFeed{"venice_ferry", Date(2026, 4, 24), 13'675},
                      RealFeed{"vilnius", Date(2015, 9, 4), 192'296, 2},
                      RealFeed{"wichita", Date(2018, 1, 5), 31'729, 1}));

TEST(BlankTimes, NoBusInPortoAlegrePasses120KilometersAnHour) {
  const auto path = FindRealFeed("porto_alegre.zip");
  if (!path) GTEST_SKIP() << "the feed is not present";
  const Feed feed = LoadFeed(*path).value().feed;
  for (const Trip& trip : feed.trips) {
    for (size_t hop = 1; hop < trip.calls.size(); ++hop) {
      const Call& from = trip.calls[hop - 1];
      const Call& to = trip.calls[hop];
      const double meters = DistanceMeters(feed.stops[from.stop].coordinates.value(),
                                           feed.stops[to.stop].coordinates.value());
      const Seconds longest = to.arrival - from.departure + 1;  // Before rounding.
      ASSERT_LT(meters / longest * 3.6, 120) << trip.id;
    }
  }
}

// The schedules that realtime feeds were recorded against lie beside the others.
std::optional<std::filesystem::path> FindRecordedSchedule(const std::string& name) {
  return FindRealFeed("../realtime/" + name + "/gtfs.zip");
}

TEST(RecordedSchedules, LoadWithAllTheirTrips) {
  for (const auto& [name, trips] : std::map<std::string, size_t>{
           {"bart", 2'620}, {"halifax", 9'472}, {"kingston", 7'113}, {"wmata_rail", 5'998}}) {
    const auto path = FindRecordedSchedule(name);
    if (!path) GTEST_SKIP() << name << " is not present";
    const absl::StatusOr<LoadedFeed> loaded = LoadFeed(*path, {.link_blocks = true});
    ASSERT_TRUE(loaded.ok()) << loaded.status();
    EXPECT_EQ(loaded->feed.trips.size(), trips) << name;
    EXPECT_EQ(Schedule::Build(loaded->feed, {}).status(), absl::OkStatus()) << name;
  }
}

// The figures are those of a separate search of pathways.txt.
TEST(RecordedSchedules, WashingtonsPathwaysTimeItsPlatforms) {
  const auto path = FindRecordedSchedule("wmata_rail");
  if (!path) GTEST_SKIP() << "the feed is not present";
  const std::vector<StationWalk> walks = LoadFeed(*path).value().feed.station_walks;
  Seconds total = 0;
  for (const StationWalk& walk : walks) total += walk.time;
  EXPECT_EQ(walks.size(), 58);
  EXPECT_EQ(total, 7'860);
}

}  // namespace
}  // namespace hubline
