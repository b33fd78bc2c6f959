// Feeds at and past the limits that docs/feeds.md lists.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstring>

#include "absl/strings/str_cat.h"
#include "core/csv/csv_reader.h"
#include "core/feed/feed_limits.h"
#include "core/timetable/schedule.h"
#include "tests/feeds/small_feed.h"
#include "tests/feeds/zip_bytes.h"

namespace hubline {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

constexpr const char* kFrequencies = "trip_id,start_time,end_time,headway_secs\n";

// Of fields in an entry of a zip's central directory.
constexpr size_t kPackedSizeOffset = 20;
constexpr size_t kSizeOffset = 24;
constexpr size_t kNameOffset = 46;

auto Refusal(const std::string& text) {
  return AllOf(StartsWith("RESOURCE_EXHAUSTED"), HasSubstr(text), HasSubstr("limit"));
}

class FeedSizes : public ::testing::Test, public SmallFeed {
 protected:
  std::string LoadError() const { return TryLoad().status().ToString(); }
  std::string BuildError() const {
    return Schedule::Build(TryLoad().value().feed, {}).status().ToString();
  }

  std::string ErrorIfZipClaims(size_t offset, uint32_t value, Packing packing) const {
    std::string zip = ZipBytes(files, packing);
    std::memcpy(&zip[zip.rfind("stops.txt") - kNameOffset + offset], &value, sizeof value);
    return LoadFeedFromZipBytes(zip, "test").status().ToString();
  }

  void AddCalls(const std::string& trip, int64_t count) {
    files["trips.txt"] += "R,S," + trip + "\n";
    for (int64_t call = 0; call < count; ++call) {
      absl::StrAppend(&files["stop_times.txt"], trip, ",", call, ",A,09:00:00,\n");
    }
  }
};

TEST_F(FeedSizes, OnlyTablesThatAreReadCountTowardsTheTotal) {
  uint64_t total = 0;
  for (const auto& [name, content] : files) total += content.size();
  files["shapes.txt"] = std::string(5000, '\n');
  options.limits.max_total_bytes = total;
  EXPECT_EQ(LoadError(), "OK");
  options.limits.max_total_bytes = total - 1;
  EXPECT_THAT(LoadError(), Refusal(absl::StrCat("unpack to ", total, " bytes in all")));
}

TEST_F(FeedSizes, AZipBombIsRefusedUnopened) {
  files["stops.txt"].resize(17 << 20, '\n');
  EXPECT_THAT(LoadFeedFromZipBytes(ZipBytes(files, Packing::kDeflated), "test").status().ToString(),
              AllOf(Refusal("stops.txt unpacks from"), HasSubstr("200 times")));
}

TEST_F(FeedSizes, AZipThatLiesAboutASizeIsRefused) {
  const auto size = static_cast<uint32_t>(files["stops.txt"].size());
  const auto wrong_size = HasSubstr("stops.txt cannot be read: its size is not what the zip says");
  for (const Packing packing : {Packing::kStored, Packing::kDeflated}) {
    EXPECT_EQ(ErrorIfZipClaims(kSizeOffset, size, packing), "OK");
    for (const uint32_t claimed : {0U, size - 1, size + 1}) {
      EXPECT_THAT(ErrorIfZipClaims(kSizeOffset, claimed, packing), wrong_size) << claimed;
    }
    EXPECT_THAT(ErrorIfZipClaims(kSizeOffset, 4'000'000'000, packing), Refusal("200 times"));
    EXPECT_THAT(ErrorIfZipClaims(kPackedSizeOffset, 4'000'000'000, packing), wrong_size);
  }
}

TEST_F(FeedSizes, AnOverlongRowOrHeaderIsRefused) {
  const std::string longest(CsvReader::kMaxRowBytes, 'x');
  files["stops.txt"] += longest;
  EXPECT_EQ(LoadError(), "OK");
  files["transfers.txt"] = longest + "x";
  EXPECT_THAT(LoadError(), AllOf(Refusal("transfers.txt"), HasSubstr("1 MiB")));
  files["stops.txt"] += "x";
  EXPECT_THAT(LoadError(), Refusal("stops.txt line 6: the row is longer than 1 MiB"));
}

TEST_F(FeedSizes, TooManyRowsAreRefused) {
  options.limits.max_rows = 4;
  AddCalls("long", 38);
  EXPECT_EQ(LoadError(), "OK");
  files["stop_times.txt"] += "broken\n";
  EXPECT_THAT(LoadError(), Refusal("stop_times.txt has over 40 rows"));
  files["stops.txt"] += "E,Extra,1,1\n";
  EXPECT_THAT(LoadError(), Refusal("stops.txt has over 4 rows"));
}

TEST_F(FeedSizes, ATripWithTooManyCallsIsDropped) {
  AddCalls("longest", kMostCallsPerTrip);
  AddCalls("longer", kMostCallsPerTrip + 1);
  EXPECT_THAT(Problems(Load()), ElementsAre("trips.txt line 4: trip dropped: over the limit of "
                                            "4096 calls (trip_id \"longer\")"));
  EXPECT_EQ(BuildError(), "OK");
}

TEST_F(FeedSizes, ASevenSecondHeadwayLoads) {
  files["frequencies.txt"] = absl::StrCat(kFrequencies, "T,00:00:00,49:00:00,7\n");
  EXPECT_EQ(Schedule::Build(Load().feed, {}).value()->starts().size(), 49 * kHour / 7);
}

TEST_F(FeedSizes, FrequenciesThatExpandTooFarAreRefused) {
  std::string& rows = files["frequencies.txt"] = kFrequencies;
  for (int row = 0; row < 10; ++row) absl::StrAppend(&rows, "T,0", row, ":00:00,330:00:00,1\n");
  EXPECT_THAT(BuildError(), Refusal("10000000 runs"));
  AddCalls("long", 200);
  rows = absl::StrCat(kFrequencies, "long,00:00:00,330:00:00,1\n");
  EXPECT_THAT(BuildError(), Refusal("200000000 calls"));
}

TEST_F(FeedSizes, ThousandsOfStopsOnOneSpotAreRefused) {
  for (int stop = 0; stop < 50'000; ++stop) absl::StrAppend(&files["stops.txt"], stop, ",,50,8\n");
  EXPECT_THAT(BuildError(), Refusal("over 1000 others"));
}

TEST_F(FeedSizes, AStationWithThousandsOfPlatformsAndEntrancesIsRefused) {
  std::string& stops = files["stops.txt"] = "stop_id,location_type,parent_station\nA\nB\nX,1\n";
  for (int stop = 0; stop < 100'000; ++stop) {
    absl::StrAppend(&stops, stop, stop % 2 == 0 ? ",0,X\n" : ",2,X\n");
  }
  EXPECT_THAT(BuildError(), Refusal("over 1000"));
}

TEST_F(FeedSizes, CalendarsOfThousandsOfYearsLoad) {
  options.link_blocks = true;
  files["trips.txt"] = "route_id,service_id,trip_id,block_id\nR,S,T\n";
  for (int id = 0; id < 1000; ++id) {
    absl::StrAppend(&files["calendar.txt"], id, id == 0 ? ",0" : ",1", ",0,0,0,0,0,0,", 1000 + id,
                    "0101,99991231\n");
    absl::StrAppend(&files["trips.txt"], "R,", id, ",", id, ",", id / 2, "\n");
    absl::StrAppend(&files["stop_times.txt"], id, ",1,A,", id % 2, ":00:00\n", id, ",2,A,", id % 2,
                    ":50:00\n");
  }
  EXPECT_EQ(Load().feed.seat_links.size(), 499);
  EXPECT_EQ(BuildError(), "OK");
}

}  // namespace
}  // namespace hubline
