#include "tests/oracle/ground.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace hubline::oracle {
namespace {

constexpr double kEarthRadiusMeters = 6'371'000;
constexpr int64_t kUnreachable = int64_t{1} << 40;

double Radians(double degrees) { return degrees * std::numbers::pi / 180; }
double Haversine(double degrees) { return std::pow(std::sin(Radians(degrees) / 2), 2); }

Coordinates Degrees(const StreetNode& node) { return {node.latitude / 1e7, node.longitude / 1e7}; }

// Where a walk from or to `end` leaves or meets the street, and the time between there and it.
std::vector<std::pair<Coordinates, Seconds>> DoorsOf(const Feed& feed, const GroundEnd& end,
                                                     bool leaving, bool step_free) {
  if (const auto* point = std::get_if<Coordinates>(&end)) return {{*point, 0}};
  const StopIndex platform = std::get<StopIndex>(end);
  std::vector<std::pair<Coordinates, Seconds>> doors;
  bool has_entrance = false;
  for (const StationWalk& walk : feed.entrance_walks) {
    const StopIndex entrance = leaving ? walk.to : walk.from;
    if ((leaving ? walk.from : walk.to) != platform || !feed.stops[entrance].coordinates) continue;
    has_entrance = true;
    if (step_free && (!walk.step_free_time || WheelchairAt(feed, entrance) == Provision::kNo))
      continue;
    doors.emplace_back(*feed.stops[entrance].coordinates,
                       step_free ? *walk.step_free_time : walk.time);
  }
  if (!has_entrance && feed.stops[platform].coordinates)
    doors.emplace_back(*feed.stops[platform].coordinates, 0);
  return doors;
}

}  // namespace

double MetersBetween(const Coordinates& a, const Coordinates& b) {
  const double haversine = Haversine(b.latitude - a.latitude) +
                           std::cos(Radians(a.latitude)) * std::cos(Radians(b.latitude)) *
                               Haversine(b.longitude - a.longitude);
  return 2 * kEarthRadiusMeters * std::asin(std::sqrt(std::min(haversine, 1.0)));
}

Ground::Ground(const Feed& feed, double detour, bool step_free)
    : streets_(feed.streets != nullptr ? *feed.streets : Streets()),
      detour_(detour),
      step_free_(step_free) {}

Ground::Layer Ground::MakeLayer(Passage worst) const {
  const size_t count = streets_.nodes.size();
  Layer layer{.between = std::vector(count, std::vector(count, kUnreachable))};
  auto& between = layer.between;
  const auto is_open = [&](StreetNodeIndex node) { return streets_.nodes[node].passage <= worst; };
  for (const StreetNodeIndex node : streets_.nodes.indices()) {
    if (is_open(node)) between[node.value()][node.value()] = 0;
  }
  for (const Street& street : streets_.streets) {
    for (uint32_t at = street.first; at < street.last && street.passage <= worst; ++at) {
      const StreetNodeIndex a = streets_.path[at];
      const StreetNodeIndex b = streets_.path[at + 1];
      const int64_t length = std::max<int64_t>(
          1,
          std::llround(10 * MetersBetween(Degrees(streets_.nodes[a]), Degrees(streets_.nodes[b]))));
      layer.segments.push_back({a, b, length, street.joinable});
      int64_t& known = between[a.value()][b.value()];
      if (is_open(a) && is_open(b)) between[b.value()][a.value()] = known = std::min(known, length);
    }
  }
  for (size_t via = 0; via < count; ++via) {
    for (std::vector<int64_t>& row : between) {
      for (size_t to = 0; to < count; ++to)
        row[to] = std::min(row[to], row[via] + between[via][to]);
    }
  }

  RankSegments(layer);
  return layer;
}

void Ground::RankSegments(Layer& layer) {
  const auto& between = layer.between;
  std::vector<int64_t> connected;
  for (const Segment& one : layer.segments) {
    int64_t& sum = connected.emplace_back();
    for (const Segment& other : layer.segments) {
      const auto reaches = [&](StreetNodeIndex node) {
        return std::min(between[node.value()][other.a.value()],
                        between[node.value()][other.b.value()]) < kUnreachable;
      };
      if (&one == &other || reaches(one.a) || reaches(one.b)) sum += other.length;
    }
  }
  for (size_t i = 0; i < connected.size(); ++i) {
    layer.segments[i].rank = connected[i] == std::ranges::max(connected)
                                 ? 2
                                 : int{connected[i] >= 3000} + int{connected[i] >= 20'000};
  }
}

std::optional<Ground::Foothold> Ground::Join(const Coordinates& point) const {
  const std::optional<Foothold> hold = Nearest(on_foot_, point, 2500, 1);
  if (!hold) return Nearest(on_foot_, point, 2500, 0);
  return Nearest(on_foot_, point, hold->offset * 3 / 2 + 300, 2).value_or(*hold);
}

std::optional<Ground::Foothold> Ground::OwnJoin(const Coordinates& point,
                                                const Foothold& on_foot) const {
  if (!step_free_) return on_foot;
  for (const int rank : {2, 1, 0}) {
    if (const auto hold = Nearest(own_, point, on_foot.offset * 3 / 2 + 100, rank)) return hold;
  }
  return std::nullopt;
}

std::optional<Ground::Foothold> Ground::Nearest(const Layer& layer, const Coordinates& point,
                                                int64_t most, int least_rank) const {
  const double north_scale = Radians(kEarthRadiusMeters);
  const double east_scale = north_scale * std::cos(Radians(point.latitude));
  std::optional<Foothold> best;
  for (size_t i = 0; i < layer.segments.size(); ++i) {
    const Segment& segment = layer.segments[i];
    const auto flat = [&](StreetNodeIndex node) {
      const Coordinates at = Degrees(streets_.nodes[node]);
      return std::pair((at.longitude - point.longitude) * east_scale,
                       (at.latitude - point.latitude) * north_scale);
    };
    const auto [ax, ay] = flat(segment.a);
    const auto [bx, by] = flat(segment.b);
    const double squared = (bx - ax) * (bx - ax) + (by - ay) * (by - ay);
    const double share =
        squared == 0 ? 0 : std::clamp((ax * (ax - bx) + ay * (ay - by)) / squared, 0.0, 1.0);
    const Foothold hold{
        i, std::llround(share * static_cast<double>(segment.length)),
        std::llround(10 * std::hypot(ax + share * (bx - ax), ay + share * (by - ay)))};
    if (!segment.joinable || segment.rank < least_rank ||
        hold.offset > std::min<int64_t>(most, 2500))
      continue;
    if (!best || hold.offset < best->offset) best = hold;
  }
  return best;
}

std::optional<double> Ground::Meters(const Coordinates& from, const Coordinates& to,
                                     double most_meters) const {
  const double straight = MetersBetween(from, to);
  const std::optional<Foothold> from_street = Join(from);
  const std::optional<Foothold> to_street = Join(to);
  if (!from_street || !to_street) return straight * detour_;

  std::optional<double> best;
  if (straight <= static_cast<double>(std::min(from_street->offset, to_street->offset)) / 10)
    best = straight * detour_;
  const std::optional<Foothold> start = OwnJoin(from, *from_street);
  const std::optional<Foothold> end = OwnJoin(to, *to_street);
  if (!start || !end) return best;
  const auto ways_off = [&](const Foothold& hold) {
    const Segment& segment = own_.segments[hold.segment];
    return std::vector{std::pair(segment.a, hold.along),
                       std::pair(segment.b, segment.length - hold.along)};
  };
  int64_t length =
      start->segment == end->segment ? std::abs(start->along - end->along) : kUnreachable;
  for (const auto& [a, first] : ways_off(*start)) {
    for (const auto& [b, last] : ways_off(*end))
      length = std::min(length, first + own_.between[a.value()][b.value()] + last);
  }
  const auto total = static_cast<double>(start->offset + length + end->offset);
  if (total <= most_meters * 10) best = std::min(total / 10, best.value_or(total));
  return best;
}

std::optional<Seconds> Ground::Walk(const Feed& feed, const GroundEnd& from, const GroundEnd& to,
                                    double most_meters, double speed) const {
  std::optional<Seconds> best;
  for (const auto& [start, leaving] : DoorsOf(feed, from, /*leaving=*/true, step_free_)) {
    for (const auto& [end, entering] : DoorsOf(feed, to, /*leaving=*/false, step_free_)) {
      const std::optional<double> meters = Meters(start, end, most_meters);
      if (!meters) continue;
      const auto time = static_cast<Seconds>(
          std::ceil(*meters / speed + std::max(1.0, 1.2 / speed) * (leaving + entering)));
      best = std::min(time, best.value_or(time));
    }
  }
  return best;
}

}  // namespace hubline::oracle
