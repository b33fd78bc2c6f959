#include "core/demo/demo_city.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/feed/check_feed.h"
#include "core/timetable/schedule.h"

namespace hubline {
namespace {

constexpr Seconds kNever = 30 * kDay;
using Arrivals = IndexedVector<StopIndex, Seconds>;

std::shared_ptr<const Schedule> Build(const DemoCityOptions& options) {
  return Schedule::Build(MakeDemoCity(options).value(), {}).value();
}

// Rides each trip of so many service days from the first call at which the traveller is ready.
void RideOnce(const Feed& feed, const Arrivals& ready, int days, Arrivals& arrivals) {
  for (const Trip& trip : feed.trips) {
    for (Seconds shift = 0; shift < days * kDay; shift += kDay) {
      bool aboard = false;
      for (const Call& call : trip.calls) {
        if (aboard) arrivals[call.stop] = std::min(arrivals[call.stop], call.arrival + shift);
        aboard = aboard || ready[call.stop] <= call.departure + shift;
      }
    }
  }
}

// `best`, improved by following one link from each stop at its time in `from`.
Arrivals AfterLinks(const StopLinks& links, const Arrivals& from, Arrivals best) {
  for (const StopIndex stop : from.indices()) {
    for (const Link& link : links.At(stop, Direction::kForward)) {
      best[link.stop] = std::min(best[link.stop], from[stop] + link.time);
    }
  }
  return best;
}

// The earliest arrival at each stop with at most that many rides, and a walk at either end.
Arrivals Travel(const Schedule& city, StopIndex origin, Seconds time, int rides, int days) {
  Arrivals ready(city.stop_count(), kNever);
  Arrivals arrivals = ready;
  for (const StopIndex platform : city.Platforms(origin)) ready[platform] = time;
  ready = AfterLinks(city.footpaths(), ready, ready);
  for (int ride = 0; ride < rides; ++ride) {
    RideOnce(city.feed(), ready, days, arrivals);
    ready = AfterLinks(city.changes(), arrivals, ready);
  }
  return AfterLinks(city.footpaths(), arrivals, arrivals);
}

void ExpectSound(int size) {
  SCOPED_TRACE(size);
  const Feed feed = MakeDemoCity({.stops = size, .seed = static_cast<uint64_t>(size)}).value();
  EXPECT_EQ(CheckFeed(feed), absl::OkStatus());
  EXPECT_EQ(std::ranges::count(feed.stops, StopKind::kPlatform, &Stop::kind), size);
  std::set<std::string> ids;
  for (const Stop& stop : feed.stops) ids.insert(stop.id);
  for (const Trip& trip : feed.trips) ids.insert(trip.id);
  EXPECT_EQ(ids.size(), feed.stops.size() + feed.trips.size());
  EXPECT_TRUE(ids.contains("central") && ids.contains("airport"));
}

TEST(DemoCity, IsSoundAndHasExactlyTheStopsAskedFor) {
  for (int size = kFewestDemoStops; size < 70; ++size) ExpectSound(size);
  for (const int size : {400, 777, 3000}) ExpectSound(size);
}

TEST(DemoCity, RefusesASizeOutOfRange) {
  for (const int size : {kFewestDemoStops - 1, kMostDemoStops + 1}) {
    EXPECT_THAT(MakeDemoCity({.stops = size}).status().ToString(),
                ::testing::HasSubstr("20 to 200000 stops, not " + std::to_string(size)));
  }
}

TEST(DemoCity, DependsOnTheSeedAlone) {
  EXPECT_EQ(Build({})->fingerprint(), Build({})->fingerprint());
  EXPECT_NE(Build({})->fingerprint(), Build({.seed = 2})->fingerprint());
}

TEST(DemoCity, TheDefaultIsTheSameEverywhere) {
  const auto city = Build({});
  int64_t connections = 0;
  std::set<int> modes;
  for (const Trip& trip : city->feed().trips) {
    connections += std::ssize(trip.calls) - 1;
    modes.insert(city->feed().routes[trip.route].type);
  }
  EXPECT_EQ(connections, 56'439);
  EXPECT_THAT(modes, ::testing::ElementsAre(0, 1, 2, 3));
  EXPECT_EQ(city->feed().stops[city->FindStop("central").value()].kind, StopKind::kStation);
  EXPECT_EQ(city->zone().name(), "Europe/Berlin");
  EXPECT_EQ(city->first_date(), Date(1970, 1, 1));
  EXPECT_EQ(city->last_date(), Date(2999, 12, 31));
  EXPECT_GT(city->latest_time_of_day(), kDay);
}

TEST(DemoCity, FourRidesReachEveryStopWithinThreeHours) {
  const auto city = Build({});
  const auto& stops = city->feed().stops;
  for (size_t origin = 0; origin < stops.size(); origin += 37) {
    const Arrivals arrivals = Travel(*city, StopIndex(origin), 9 * kHour, 4, 1);
    for (const StopIndex stop : stops.indices()) {
      if (stops[stop].kind != StopKind::kPlatform || stop == StopIndex(origin)) continue;
      EXPECT_LT(arrivals[stop], 12 * kHour) << origin << " to " << stops[stop].id;
    }
  }
}

TEST(DemoCity, AChangeBeatsTheDirectBusToTheAirportDayAndNight) {
  for (const int size : {20, 400}) {
    // In the smallest city, the footpath between two lines leads straight to the train.
    const auto city =
        Schedule::Build(MakeDemoCity({.stops = size}).value(),
                        {.link_radius_meters = size == 20 ? 0 : ChangeOptions().link_radius_meters})
            .value();
    const StopIndex central = city->FindStop("central").value();
    const StopIndex airport = city->FindStop("airport").value();
    for (Seconds time = 6 * kHour; time < 30 * kHour; time += 47 * kMinute) {
      const Seconds direct = Travel(*city, central, time, 1, 2)[airport];
      EXPECT_LT(direct, time + 90 * kMinute) << FormatTimeOfDay(time);
      EXPECT_LT(Travel(*city, central, time, 2, 2)[airport], direct) << FormatTimeOfDay(time);
    }
  }
}

}  // namespace
}  // namespace hubline
