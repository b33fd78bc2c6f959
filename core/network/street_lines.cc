#include "core/network/street_lines.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace hubline {
namespace {

constexpr double kDotsOfAMapsHeight = 1500;

// Goes by the box around the street, which may cross a small box with no node inside it.
bool MeetsBox(const Streets& streets, const Street& street, const Box& box) {
  Box around{90, 180, -90, -180};
  for (uint32_t at = street.first; at <= street.last; ++at) {
    const Coordinates point = PointOf(streets.nodes[streets.path[at]]);
    around = {std::min(around.south, point.latitude), std::min(around.west, point.longitude),
              std::max(around.north, point.latitude), std::max(around.east, point.longitude)};
  }
  const bool past_west = around.east >= box.west;
  const bool before_east = around.west <= box.east;
  return around.north >= box.south && around.south <= box.north &&
         (box.west <= box.east ? past_west && before_east : past_west || before_east);
}

std::vector<Coordinates> ThinnedLine(const Streets& streets, const Street& street,
                                     double least_degrees) {
  std::vector<Coordinates> line;
  for (uint32_t at = street.first; at <= street.last; ++at) {
    const Coordinates point = PointOf(streets.nodes[streets.path[at]]);
    const bool is_end = at == street.first || at == street.last;
    if (is_end || std::hypot(point.latitude - line.back().latitude,
                             point.longitude - line.back().longitude) > least_degrees) {
      line.push_back(point);
    }
  }
  return line;
}

}  // namespace

std::vector<StreetLine> StreetsWithin(const Streets& streets, const Box& box, size_t most_points) {
  std::vector<const Street*> within;
  absl::flat_hash_map<uint32_t, double> meters_by_name;
  for (const Street& street : streets.streets) {
    if (!MeetsBox(streets, street, box)) continue;
    within.push_back(&street);
    const auto point_at = [&](uint32_t at) { return PointOf(streets.nodes[streets.path[at]]); };
    meters_by_name[street.name] += DistanceMeters(point_at(street.first), point_at(street.last));
  }
  meters_by_name[0] = -1;
  const auto rank = [&](const Street* street) {
    return std::pair(-meters_by_name[street->name], street);
  };
  // Each line has two points at least.
  const auto end =
      within.begin() + static_cast<ptrdiff_t>(std::min(within.size(), most_points / 2));
  std::ranges::nth_element(within, end, {}, rank);
  within.erase(end, within.end());
  std::ranges::sort(within, {}, rank);

  std::vector<StreetLine> lines;
  size_t points = 0;
  for (const Street* street : within) {
    StreetLine line{ThinnedLine(streets, *street, (box.north - box.south) / kDotsOfAMapsHeight),
                    street->name != 0};
    points += line.points.size();
    if (points > most_points) break;
    lines.push_back(std::move(line));
  }
  return lines;
}

}  // namespace hubline
