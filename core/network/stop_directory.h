// Finds a schedule's stops by name and by distance, and tells what belongs to each.
//
// Any number of threads may share one. It is indexed at its first use, so that making it is free.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/feed/geometry.h"
#include "core/network/name_match.h"
#include "core/timetable/schedule.h"

namespace hubline {

class MapDirectory;

inline constexpr size_t kLongestNameQuery = 256;  // In bytes.
inline constexpr int kMostStopsFound = 1000;
inline constexpr double kUsualSearchRadius = 1000;
inline constexpr double kWidestSearchRadius = 50'000;

// It needs at least one of a name, a point and a box.
struct StopQuery {
  std::string name;  // Or a code. Empty means any.
  std::optional<Coordinates> near;

  // Needs `near`. Absent means any distance with a name or a box, and kUsualSearchRadius without.
  std::optional<double> radius_meters;

  // Otherwise a station is listed in place of its platforms, and entrances and the like not at all.
  bool include_children = false;

  int limit = 20;

  // Only the stops within it. A station counts as within if any of its platforms is.
  std::optional<Box> box;
};

struct FoundStop {
  StopIndex stop;
  NameFit fit;

  // From `near`, if both have a position. For a station, to the nearest of it and its platforms
  // that match as well.
  std::optional<double> meters;
};

struct FoundStops {
  std::vector<FoundStop> stops;  // By fit, then distance, then service, then name.
  size_t total = 0;              // Before the limit.
};

struct StopDetails {
  std::optional<StopIndex> station;  // The one that it is part of, through a platform or directly.
  std::vector<StopIndex> children;   // Those whose parent it is, in the feed's order.

  // Those scheduled to pick up or drop off at its platforms on any date, in the feed's order.
  std::vector<RouteIndex> routes;

  Provision wheelchair = Provision::kUnknown;  // Its own, or else its parent's.
};

// Stations, or platforms of none, that have one name and lie together.
struct StopGroup {
  std::vector<StopIndex> stops;  // The busiest first.
  int64_t service = 0;           // Calls over the whole calendar.
};

class StopDirectory {
 public:
  // `schedule` outlives this.
  explicit StopDirectory(const Schedule& schedule);
  ~StopDirectory();

  // Fails with InvalidArgument, naming the field and the value. Finding nothing is no failure.
  absl::StatusOr<FoundStops> Find(const StopQuery& query) const;

  // The two halves of Find. The second gives all that match a sound query, in no order.
  absl::Status Check(const StopQuery& query) const;
  std::vector<FoundStop> Matches(const StopQuery& query) const;

  // `stop` is one of the feed's.
  StopDetails DetailsOf(StopIndex stop) const;

  // `stop` is a station, or a platform of none.
  const StopGroup& GroupOf(StopIndex stop) const;

  // As in StopDetails.
  std::vector<RouteIndex> RoutesAt(std::span<const StopIndex> stops) const;

  // The places of the schedule's map. Null without one.
  const MapDirectory* map() const;

 private:
  struct Tables;

  const Tables& tables() const;

  const Schedule& schedule_;
  mutable std::once_flag indexed_;
  mutable std::unique_ptr<const Tables> tables_;
  mutable std::once_flag map_indexed_;  // Apart, so that a search for stops never waits for it.
  mutable std::unique_ptr<const MapDirectory> map_;
};

}  // namespace hubline
