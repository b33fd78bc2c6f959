#include "bench/common/tiled_country.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/feed/geometry.h"

namespace hubline {
namespace {

constexpr double kMetersBetweenTiles = 50'000;
constexpr size_t kLocalStopsEachSide = 8;
constexpr size_t kSecondStation = 20;  // By traffic. The first is the busiest stop.

struct LineKind {
  const char* name;
  int route_type;
  double meters_per_second;
  Seconds dwell;
  Seconds headway;
};
constexpr LineKind kExpressLine = {"IC", 2, 44, kMinute, kHour};
constexpr LineKind kStoppingLine = {"RE", 2, 28, kMinute, 30 * kMinute};
constexpr LineKind kLocalLine = {"L", 3, 14, 30, 30 * kMinute};

using Tile = std::vector<StopIndex>;  // Its served stops, the busiest first.

class Tiler {
 public:
  Tiler() {
    feed_.agencies.Add({.id = "tiled", .name = "Tiled country"});
    Service daily{.id = "daily", .first = Date(2026, 1, 1), .last = Date(2026, 12, 31)};
    daily.weekdays.fill(true);
    feed_.services.Add(std::move(daily));
  }

  // The country lies at the equator, where a degree is as long one way as the other.
  Tile AddCity(const Schedule& city, Coordinates centre) {
    const std::string prefix = absl::StrCat("t", tiles_++, "-");
    const size_t first_stop = feed_.stops.size();
    const size_t first_route = feed_.routes.size();
    for (const Stop& stop : city.feed().stops) {
      feed_.stops.Add({prefix + stop.id, stop.name, stop.coordinates});
    }
    for (const Route& route : city.feed().routes) {
      feed_.routes.Add({prefix + route.id, route.short_name, route.long_name, route.type});
    }
    Tile tile = AddRuns(city, first_stop, first_route);
    const Coordinates was = PointOf(tile.front());
    for (size_t index = first_stop; index < feed_.stops.size(); ++index) {
      std::optional<Coordinates>& point = feed_.stops[StopIndex(index)].coordinates;
      const Coordinates old = point.value_or(was);
      point = {centre.latitude + old.latitude - was.latitude,
               centre.longitude +
                   (old.longitude - was.longitude) * std::cos(was.latitude * kRadiansPerDegree)};
    }
    return tile;
  }

  void Link(std::span<const Tile* const> row) {
    std::vector<StopIndex> express;
    std::vector<StopIndex> stopping;
    for (size_t i = 0; i < row.size(); ++i) {
      const Tile& tile = *row[i];
      express.push_back(tile.front());
      stopping.insert(stopping.end(),
                      {tile.front(), tile[std::min(kSecondStation, tile.size() - 1)]});
      if (i == 0) continue;
      std::vector<StopIndex> local = Outskirts(*row[i - 1], tile);
      std::ranges::reverse(local);
      std::ranges::copy(Outskirts(tile, *row[i - 1]), std::back_inserter(local));
      AddLine(kLocalLine, std::move(local));
    }
    if (row.size() < 2) return;
    AddLine(kExpressLine, std::move(express));
    AddLine(kStoppingLine, std::move(stopping));
  }

  Feed Finish() && { return std::move(feed_); }

 private:
  Coordinates PointOf(StopIndex stop) const {
    return feed_.stops[stop].coordinates.value_or(Coordinates());
  }

  Tile AddRuns(const Schedule& city, size_t first_stop, size_t first_route) {
    const Date date = BusiestDate(city);
    const auto shift = static_cast<Seconds>(random_() % (10 * kMinute));
    std::vector<int> calls(city.feed().stops.size());
    for (const StartIndex start : city.starts().indices()) {
      if (!city.Operates({start, date})) continue;
      const Trip& original = city.TripOf(start);
      Trip trip{.id = absl::StrCat("r", feed_.trips.size()),
                .route = RouteIndex(first_route + original.route.value()),
                .headsign = original.headsign,
                .calls = original.calls};
      for (Call& call : trip.calls) {
        ++calls[call.stop.value()];
        call.stop = StopIndex(first_stop + call.stop.value());
        call.arrival += city.starts()[start].shift + shift;
        call.departure += city.starts()[start].shift + shift;
      }
      feed_.trips.Add(std::move(trip));
    }
    Tile tile;
    for (size_t stop = 0; stop < calls.size(); ++stop) {
      if (calls[stop] > 0) tile.emplace_back(first_stop + stop);
    }
    std::ranges::stable_sort(tile, std::greater(),
                             [&](StopIndex stop) { return calls[stop.value() - first_stop]; });
    return tile;
  }

  // The stops of `tile` that are nearest to `other`, the nearest first.
  std::vector<StopIndex> Outskirts(Tile tile, const Tile& other) const {
    std::ranges::stable_sort(tile, {}, [&](StopIndex stop) {
      return DistanceMeters(PointOf(stop), PointOf(other.front()));
    });
    tile.resize(std::min(tile.size(), kLocalStopsEachSide));
    return tile;
  }

  void AddLine(const LineKind& kind, std::vector<StopIndex> stops) {
    const std::string name = absl::StrCat(kind.name, feed_.routes.size());
    const RouteIndex route =
        feed_.routes.Add({.id = name, .short_name = name, .type = kind.route_type});
    for (int way = 0; way < 2; ++way, std::ranges::reverse(stops)) {
      for (auto start = static_cast<Seconds>(5 * kHour + random_() % kind.headway);
           start < 23 * kHour; start += kind.headway) {
        feed_.trips.Add({.id = absl::StrCat("r", feed_.trips.size()),
                         .route = route,
                         .calls = CallsAlong(stops, kind, start)});
      }
    }
  }

  std::vector<Call> CallsAlong(std::span<const StopIndex> stops, const LineKind& kind,
                               Seconds time) const {
    std::vector<Call> calls;
    for (const StopIndex stop : stops) {
      if (!calls.empty()) {
        time += kind.dwell +
                static_cast<Seconds>(DistanceMeters(PointOf(calls.back().stop), PointOf(stop)) /
                                     kind.meters_per_second);
      }
      calls.push_back({stop, static_cast<uint32_t>(calls.size()), time, time + kind.dwell});
    }
    return calls;
  }

  Feed feed_;
  int tiles_ = 0;
  std::mt19937_64 random_{1};
};

}  // namespace

Feed TileCountry(std::span<const std::shared_ptr<const Schedule>> cities, int side) {
  constexpr double kDegreesApart = kMetersBetweenTiles / kMetersPerDegree;
  Tiler tiler;
  std::vector<Tile> tiles;
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      tiles.push_back(tiler.AddCity(*cities[tiles.size() % cities.size()],
                                    {(row + 1) * kDegreesApart, (column + 1) * kDegreesApart}));
    }
  }
  for (int line = 0; line < side; ++line) {
    std::vector<const Tile*> row;
    std::vector<const Tile*> column;
    for (int i = 0; i < side; ++i) {
      row.push_back(&tiles[line * side + i]);
      column.push_back(&tiles[i * side + line]);
    }
    tiler.Link(row);
    tiler.Link(column);
  }
  return std::move(tiler).Finish();
}

}  // namespace hubline
