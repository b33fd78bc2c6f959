#include "bench/common/linked_cities.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/gtfs/merge_feeds.h"

namespace hubline {
namespace {

constexpr double kDegreesBetweenCities = 0.5;
constexpr Seconds kTrainHop = 25 * kMinute;
constexpr Seconds kTrainHeadway = 30 * kMinute;

std::vector<StopIndex> AddTrainPlatforms(Feed& feed) {
  std::vector<StopIndex> platforms;
  for (const StopIndex index : feed.stops.indices()) {
    const Stop station = feed.stops[index];
    if (!station.id.ends_with(absl::StrCat(std::string(1, kFeedNameSeparator), "central")))
      continue;
    platforms.push_back(feed.stops.Add({.id = station.id + "-train",
                                        .name = station.name,
                                        .coordinates = station.coordinates,
                                        .parent = index}));
  }
  return platforms;
}

void AddTrains(Feed& feed) {
  std::vector<StopIndex> platforms = AddTrainPlatforms(feed);
  if (platforms.empty()) return;
  const RouteIndex route = feed.routes.Add({.id = "train", .short_name = "RE", .type = 2});
  for (const char* heading : {"south", "north"}) {
    Trip trip{.id = absl::StrCat("train-", heading),
              .route = route,
              .frequencies = {{5 * kHour, 23 * kHour, kTrainHeadway, /*exact=*/true}}};
    for (const StopIndex platform : platforms) {
      const auto sequence = static_cast<uint32_t>(trip.calls.size());
      const auto time = static_cast<Seconds>(sequence * kTrainHop);
      trip.calls.push_back({platform, sequence, time, time});
    }
    feed.trips.Add(std::move(trip));
    std::ranges::reverse(platforms);
  }
}

}  // namespace

absl::StatusOr<Feed> MakeLinkedCities(int count, DemoCityOptions city) {
  std::vector<NamedFeed> cities;
  for (int i = 0; i < count; ++i, ++city.seed) {
    ASSIGN_OR_RETURN(Feed feed, MakeDemoCity(city));
    for (Stop& stop : feed.stops) {
      if (stop.coordinates) stop.coordinates->latitude -= i * kDegreesBetweenCities;
    }
    cities.push_back({absl::StrCat("city", i), std::move(feed)});
  }
  absl::StatusOr<Feed> region = MergeFeeds(std::move(cities));
  if (region.ok()) AddTrains(*region);
  return region;
}

}  // namespace hubline
