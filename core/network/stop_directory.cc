#include "core/network/stop_directory.h"

#include <algorithm>
#include <limits>
#include <set>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/geometry.h"
#include "core/journey/checks.h"
#include "core/network/fold_name.h"
#include "core/network/map_directory.h"
#include "core/network/name_index.h"

namespace hubline {
namespace {

// From the busiest stop. It holds a bus station, but not the next stop along a road.
constexpr double kStopGroupRadius = 250;
constexpr size_t kMostStopsInGroup = 100;

std::optional<StopIndex> StationOf(const Feed& feed, StopIndex stop) {
  std::optional<StopIndex> parent = feed.stops[stop].parent;
  if (parent && feed.stops[*parent].kind == StopKind::kPlatform) {
    parent = feed.stops[*parent].parent;
  }
  return parent && feed.stops[*parent].kind == StopKind::kStation ? parent : std::nullopt;
}

// Less is better.
std::pair<NameFit, double> RankOf(const FoundStop& found) {
  return {found.fit, found.meters.value_or(std::numeric_limits<double>::max())};
}

void GatherIntoStations(const Feed& feed, std::vector<FoundStop>& stops) {
  std::erase_if(stops, [&](const FoundStop& found) {
    return feed.stops[found.stop].kind == StopKind::kOther;
  });
  for (FoundStop& found : stops) found.stop = StationOf(feed, found.stop).value_or(found.stop);
  std::ranges::sort(stops, {},
                    [](const FoundStop& found) { return std::pair(found.stop, RankOf(found)); });
  stops.erase(std::ranges::unique(stops, {}, &FoundStop::stop).begin(), stops.end());
}

// Near enough for a rank, and without walking a calendar that may span centuries.
int64_t RoughDayCount(const Service& service) {
  constexpr int64_t kMostDays = 366;
  const int64_t span = std::clamp<int64_t>(service.last - service.first + 1, 0, kMostDays);
  const int64_t days = (span * std::ranges::count(service.weekdays, true) + 6) / 7;
  return std::max<int64_t>(1, days + std::ssize(service.added) - std::ssize(service.removed));
}

// A station has the calls of its platforms.
IndexedVector<StopIndex, int64_t> CountCalls(const Schedule& schedule) {
  const Feed& feed = schedule.feed();
  IndexedVector<StopIndex, int64_t> calls(feed.stops.size(), 0);
  for (const TripIndex index : feed.trips.indices()) {
    const Trip& trip = feed.trips[index];
    const int64_t runs =
        RoughDayCount(feed.services[trip.service]) * std::ssize(schedule.StartsOf(index));
    for (const Call& call : trip.calls) calls[call.stop] += runs;
  }
  for (const StopIndex stop : feed.stops.indices()) {
    if (const auto station = StationOf(feed, stop)) calls[*station] += calls[stop];
  }
  return calls;
}

void AddPatternsAt(const Schedule& schedule, StopIndex platform, std::set<PatternIndex>& patterns) {
  for (const StopIndex routing_stop : schedule.routing_stops().At(platform)) {
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      for (const PatternVisit& visit : schedule.Visits(routing_stop, direction)) {
        patterns.insert(visit.pattern);
      }
    }
  }
}

}  // namespace

struct StopDirectory::Tables {
  struct Entry {
    NameId name;
    std::optional<size_t> group;
    std::vector<StopIndex> children;
  };

  explicit Tables(const Schedule& schedule)
      : entries(schedule.feed().stops.size()), calls(CountCalls(schedule)) {
    const Feed& feed = schedule.feed();
    for (const StopIndex stop : feed.stops.indices()) {
      const Stop& record = feed.stops[stop];
      entries[stop].name = names.Add(record.name);
      if (!stops_by_name.Has(entries[stop].name)) stops_by_name.Add({});
      stops_by_name[entries[stop].name].push_back(stop);
      if (record.parent) entries[*record.parent].children.push_back(stop);
      if (const std::string code = FoldName(record.code); !code.empty()) {
        stops_by_code[code].push_back(stop);
      }
    }
    for (const std::vector<StopIndex>& namesakes : stops_by_name) Group(schedule, namesakes);
  }

  void Group(const Schedule& schedule, std::vector<StopIndex> namesakes) {
    const Feed& feed = schedule.feed();
    const auto is_taken = [&](StopIndex stop) {
      return entries[stop].group || feed.stops[stop].kind == StopKind::kOther ||
             StationOf(feed, stop);
    };
    const auto busiest_first = [&](StopIndex stop) { return std::pair(-calls[stop], stop); };
    std::ranges::sort(namesakes, {}, busiest_first);
    for (const StopIndex leader : namesakes) {
      if (is_taken(leader)) continue;
      StopGroup group;
      if (namesakes.size() > 1) group.stops = NamesakesAround(schedule, leader);
      std::erase_if(group.stops, is_taken);
      group.stops.push_back(leader);
      std::ranges::sort(group.stops, {}, busiest_first);
      group.stops.resize(std::min(group.stops.size(), kMostStopsInGroup));
      for (const StopIndex stop : group.stops) {
        entries[stop].group = groups.size();
        group.service += calls[stop];
      }
      groups.push_back(std::move(group));
    }
  }

  std::vector<StopIndex> NamesakesAround(const Schedule& schedule, StopIndex stop) const {
    const std::optional<Coordinates>& point = schedule.feed().stops[stop].coordinates;
    const NameId name = entries[stop].name;
    if (!point || names.Folded(name).empty()) return {};
    std::vector<StopIndex> around;
    for (const NearbyStop& nearby : schedule.locator().Within(*point, kStopGroupRadius)) {
      if (nearby.stop != stop && entries[nearby.stop].name == name) around.push_back(nearby.stop);
    }
    return around;
  }

  // How each stop fits, if it does.
  IndexedVector<StopIndex, std::optional<NameFit>> Fits(const std::string& text) const {
    if (text.empty())
      return IndexedVector<StopIndex, std::optional<NameFit>>(entries.size(), NameFit());
    IndexedVector<StopIndex, std::optional<NameFit>> fits(entries.size());
    if (const auto coded = stops_by_code.find(FoldName(text)); coded != stops_by_code.end()) {
      for (const StopIndex stop : coded->second) fits[stop] = NameFit{NameMatch::kCode};
    }
    for (const NameIndex::Hit& hit : names.Find(text)) {
      for (const StopIndex stop : stops_by_name[hit.name]) {
        fits[stop] = std::min(hit.fit, fits[stop].value_or(hit.fit));
      }
    }
    return fits;
  }

  IndexedVector<StopIndex, Entry> entries;
  IndexedVector<StopIndex, int64_t> calls;
  NameIndex names;
  IndexedVector<NameId, std::vector<StopIndex>> stops_by_name;
  absl::flat_hash_map<std::string, std::vector<StopIndex>> stops_by_code;
  std::vector<StopGroup> groups;
};

StopDirectory::StopDirectory(const Schedule& schedule) : schedule_(schedule) {}
StopDirectory::~StopDirectory() = default;

const StopDirectory::Tables& StopDirectory::tables() const {
  std::call_once(indexed_, [this] { tables_ = std::make_unique<const Tables>(schedule_); });
  return *tables_;
}

const MapDirectory* StopDirectory::map() const {
  std::call_once(map_indexed_, [this] {
    const std::shared_ptr<const Streets>& streets = schedule_.feed().streets;
    if (streets) map_ = std::make_unique<const MapDirectory>(*streets);
  });
  return map_.get();
}

absl::Status StopDirectory::Check(const StopQuery& query) const {
  if (query.name.empty() && !query.near && !query.box) {
    return absl::InvalidArgumentError("name and near are both missing: give at least one");
  }
  if (query.name.size() > kLongestNameQuery) {
    return absl::InvalidArgumentError(
        absl::StrCat("name has ", query.name.size(), " bytes: the most is ", kLongestNameQuery));
  }
  if (query.radius_meters && !query.near) {
    return absl::InvalidArgumentError("near is missing: radius_meters needs it");
  }
  absl::Status status = CheckNumber("limit", query.limit, 1, kMostStopsFound);
  status.Update(
      CheckNumber("radius_meters", query.radius_meters.value_or(0), 0, kWidestSearchRadius));
  if (query.near) status.Update(CheckPlace(schedule_, "near", *query.near));
  return status;
}

std::vector<FoundStop> StopDirectory::Matches(const StopQuery& query) const {
  const IndexedVector<StopIndex, std::optional<NameFit>> fits = tables().Fits(query.name);
  std::vector<FoundStop> matches;
  const auto consider = [&](StopIndex stop) {
    const std::optional<NameFit>& fit = fits[stop];
    if (!fit) return;
    const std::optional<Coordinates>& point = schedule_.feed().stops[stop].coordinates;
    if (query.box && !(point && query.box->Contains(*point))) return;
    matches.push_back({stop, *fit});
    if (query.near && point) matches.back().meters = DistanceMeters(*query.near, *point);
  };
  if (query.near && (query.radius_meters || (query.name.empty() && !query.box))) {
    const double radius = query.radius_meters.value_or(kUsualSearchRadius);
    for (const NearbyStop& nearby : schedule_.locator().Within(*query.near, radius)) {
      consider(nearby.stop);
    }
  } else {
    for (const StopIndex stop : fits.indices()) consider(stop);
  }
  if (!query.include_children) GatherIntoStations(schedule_.feed(), matches);
  DropNeedlessGuesses(matches);
  return matches;
}

absl::StatusOr<FoundStops> StopDirectory::Find(const StopQuery& query) const {
  RETURN_IF_ERROR(Check(query));
  const std::vector<FoundStop> stops = Matches(query);
  const Tables& known = tables();
  const auto order = [&](const FoundStop& found) {
    const std::string_view name = known.names.Folded(known.entries[found.stop].name);
    return std::tuple(RankOf(found), -known.calls[found.stop], name, found.stop);
  };
  FoundStops result{.total = stops.size()};
  result.stops.resize(std::min(stops.size(), static_cast<size_t>(query.limit)));
  std::ranges::partial_sort_copy(stops, result.stops, {}, order, order);
  return result;
}

StopDetails StopDirectory::DetailsOf(StopIndex stop) const {
  return {.station = StationOf(schedule_.feed(), stop),
          .children = tables().entries[stop].children,
          .routes = RoutesAt({&stop, 1}),
          .wheelchair = WheelchairAt(schedule_.feed(), stop)};
}

const StopGroup& StopDirectory::GroupOf(StopIndex stop) const {
  return tables().groups[tables().entries[stop].group.value_or(0)];
}

std::vector<RouteIndex> StopDirectory::RoutesAt(std::span<const StopIndex> stops) const {
  std::set<PatternIndex> patterns;
  for (const StopIndex stop : stops) {
    for (const StopIndex platform : schedule_.Platforms(stop)) {
      AddPatternsAt(schedule_, platform, patterns);
    }
  }
  std::set<RouteIndex> routes;
  for (const PatternIndex pattern : patterns) {
    for (const StartIndex start : schedule_.patterns()[pattern].starts) {
      routes.insert(schedule_.TripOf(start).route);
    }
  }
  return {routes.begin(), routes.end()};
}

}  // namespace hubline
