// Seat links from block_id.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/feed/calendar.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class Blocks : public ::testing::Test, public SmallFeed {
 protected:
  Blocks() {
    options.link_blocks = true;
    files["trips.txt"] = "route_id,service_id,trip_id,block_id\n";
    files["calendar.txt"] +=
        "monday,1,0,0,0,0,0,0,20260302,20260313\nweekend,0,0,0,0,0,1,1,20260302,20260313\n";
    SetStopTimes("");
  }

  // Times are minutes after 08:00.
  void AddTrip(const std::string& id, int start, int end, const std::string& service = "S",
               const std::string& from = "A", const std::string& block = "1") {
    const auto time = [](int minutes) { return FormatTimeOfDay(8 * kHour + minutes * kMinute); };
    absl::StrAppend(&files["trips.txt"], "R,", service, ",", id, ",", block, "\n");
    absl::StrAppend(&files["stop_times.txt"], id, ",1,", from, ",", time(start), ",\n", id, ",2,A,",
                    time(end), ",\n");
  }

  std::string Links() const { return DescribeSeatLinks(Load().feed); }

  // Not those of the calendar, whose services only some tests use.
  std::vector<std::string> TripProblems() const {
    std::vector<std::string> lines = Problems(Load());
    std::erase_if(lines, [](const std::string& line) { return line.starts_with("calendar.txt"); });
    return lines;
  }
};

TEST_F(Blocks, LinkEachTripToTheNextOnlyWhenAskedTo) {
  AddTrip("V", 15, 20);
  AddTrip("T", 0, 10);
  AddTrip("U", 10, 15);
  AddTrip("other", 20, 30, "S", "A", "2");
  AddTrip("blank1", 20, 30, "S", "A", "");
  AddTrip("blank2", 30, 40, "S", "A", "");
  EXPECT_EQ(Links(), "T>U U>V");
  EXPECT_THAT(TripProblems(), IsEmpty());
  options.link_blocks = false;
  EXPECT_EQ(Links(), "");
}

TEST_F(Blocks, NeedAShortLayoverAtOnePlace) {
  files["stops.txt"] += "near,Near,48.1015,11.5\n";
  AddTrip("T", 0, 10);
  AddTrip("U", 30, 40, "S", "near");
  AddTrip("late", 61, 70);
  AddTrip("far", 70, 80, "S", "B");
  EXPECT_EQ(Links(), "T>U");
}

TEST_F(Blocks, ATripMayContinueDifferentlyOnDifferentDates) {
  files["calendar.txt"] += "daily,1,1,1,1,1,1,1,00010101,99991231\n";
  AddTrip("T", 0, 10, "daily");
  AddTrip("U", 10, 20, "S");
  AddTrip("V", 12, 20, "weekend");
  EXPECT_EQ(Links(), "T>U T>V");
}

TEST_F(Blocks, ATripBetweenOnASingleDateBarsTheLink) {
  files["calendar_dates.txt"] = "service_id,date,exception_type\nonce,20260304,1\n";
  AddTrip("T", 0, 10);
  AddTrip("extra", 10, 15, "once");
  AddTrip("U", 15, 20);
  EXPECT_EQ(Links(), "T>extra extra>U");
  EXPECT_THAT(TripProblems(), ElementsAre(HasSubstr("line 4: trip not linked: on some dates")));
}

TEST_F(Blocks, TripsThatOverlapAreNotOneVehicles) {
  AddTrip("T", 0, 10);
  AddTrip("U", 9, 20);
  AddTrip("V", 20, 30);
  AddTrip("W", 30, 40);
  EXPECT_EQ(Links(), "V>W");
  EXPECT_THAT(TripProblems(), ElementsAre(HasSubstr("line 2: trip not linked: it overlaps"),
                                          HasSubstr("line 3: trip not linked: it overlaps")));
}

TEST_F(Blocks, TransfersBeatThem) {
  AddTrip("T", 0, 10);
  AddTrip("U", 10, 20);
  AddTrip("V", 20, 30);
  AddTrip("W", 30, 40);
  AddTrip("X", 30, 40, "S", "A", "2");
  files["transfers.txt"] = "transfer_type,from_trip_id,to_trip_id\n5,T,U\n4,V,X\n";
  EXPECT_EQ(Links(), "U>V V>X");
}

TEST_F(Blocks, OneWithFrequenciesIsLeftAlone) {
  AddTrip("T", 0, 10);
  AddTrip("U", 10, 20);
  files["frequencies.txt"] = "trip_id,start_time,end_time,headway_secs\nU,06:00:00,09:00:00,600\n";
  EXPECT_EQ(Links(), "");
  EXPECT_THAT(TripProblems(), Contains(HasSubstr("block not linked")));
}

TEST_F(Blocks, PastTheLimitTheFeedIsRefused) {
  for (int trip = 0; trip < 100; ++trip) AddTrip(std::to_string(trip), 0, 10);
  options.limits.max_block_steps = 5'000;
  EXPECT_THAT(TryLoad().status().ToString(), HasSubstr("block_id takes over 5000 steps"));
}

// The trips are in order of time and never overlap, so this needs only each date's list of them.
std::set<SeatLink> LinksRightOnEveryDate(const Feed& feed, Date first, Date last) {
  std::set<SeatLink> right;
  std::set<SeatLink> wrong;
  for (Date date = first; date <= last; ++date) {
    std::vector<TripIndex> running;
    for (const TripIndex trip : feed.trips.indices()) {
      if (!RunsOn(feed.services[feed.trips[trip].service], date)) continue;
      for (const TripIndex before : running) {
        (before == running.back() ? right : wrong).insert({before, trip});
      }
      running.push_back(trip);
    }
  }
  std::erase_if(right, [&](const SeatLink& link) { return wrong.contains(link); });
  return right;
}

TEST_F(Blocks, MatchADateByDateSearchOnRandomCalendars) {
  const Date zero(2026, 3, 1);
  constexpr int kTrips = 6;
  for (int trip = 0; trip < kTrips; ++trip) {
    AddTrip(absl::StrCat("t", trip), 2 * trip, 2 * trip + 1, absl::StrCat("s", trip));
  }
  const std::string calendar = files["calendar.txt"];
  std::mt19937 random(1);
  size_t links = 0;
  for (int round = 0; round < 200; ++round) {
    std::string& weeks = files["calendar.txt"] = calendar;
    std::string& dates = files["calendar_dates.txt"] = "service_id,date,exception_type\n";
    for (int service = 0; service < kTrips; ++service) {
      absl::StrAppend(&weeks, "s", service);
      for (int day = 0; day < 7; ++day) weeks += random() % 3 == 0 ? ",1" : ",0";
      const Date first = zero + random() % 100;
      absl::StrAppend(&weeks, ",", FormatDate(first), ",", FormatDate(first + random() % 100),
                      "\n");
      for (int count = random() % 30; count > 0; --count) {
        const std::string date = FormatDate(zero + random() % 200);
        absl::StrAppend(&dates, "s", service, ",", date, random() % 8 == 0 ? ",1\n" : ",2\n");
      }
    }
    const Feed feed = Load().feed;
    ASSERT_TRUE(std::ranges::equal(feed.seat_links, LinksRightOnEveryDate(feed, zero, zero + 200)))
        << weeks << dates << DescribeSeatLinks(feed);
    links += feed.seat_links.size();
  }
  EXPECT_GT(links, 500);
}

}  // namespace
}  // namespace hubline
