#include "core/walk/street_graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace hubline {
namespace {

constexpr double kCellsPerDegree = 1000;

// The index samples each segment this often, in degrees along either axis.
constexpr double kSampleStep = 0.5 / kCellsPerDegree;

int64_t CellNumber(double degrees) {
  return static_cast<int64_t>(std::floor((degrees + 360) * kCellsPerDegree));
}
int64_t CellOf(int64_t row, int64_t column) { return row << 32 | column; }

Decimeters ToDecimeters(double meters) {
  return static_cast<Decimeters>(std::lround(meters * kDecimetersPerMeter));
}

bool Admits(Passage passage, bool step_free) {
  return passage == Passage::kStepFree || (passage == Passage::kOnFoot && !step_free);
}

Decimeters HardlyFurther(const StreetJoin& join, Decimeters slack) {
  return std::min(join.offset * 3 / 2 + slack, kFurthestJoin);
}

class DisjointSets {
 public:
  explicit DisjointSets(size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  uint32_t Find(uint32_t item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }
  void Unite(uint32_t a, uint32_t b) { parents_[Find(a)] = Find(b); }

 private:
  std::vector<uint32_t> parents_;
};

}  // namespace

StreetGraph::StreetGraph(const Streets& streets) : streets_(streets), along_(streets.path.size()) {
  MakeEdges();
  MakeArcs();
  for (const bool step_free : {false, true}) FindIslands(step_free);
  IndexSegments();
}

// A junction is a node at which a street ends, streets meet or a barrier stands.
void StreetGraph::MakeEdges() {
  IndexedVector<StreetNodeIndex, uint8_t> uses(streets_.nodes.size());
  for (const StreetNodeIndex node : streets_.path) uses[node] = std::min(uses[node] + 1, 2);
  IndexedVector<StreetNodeIndex, std::optional<JunctionIndex>> junctions(streets_.nodes.size());
  const auto junction_at = [&](uint32_t position) {
    const StreetNodeIndex node = streets_.path[position];
    if (!junctions[node]) junctions[node] = passages_.Add(streets_.nodes[node].passage);
    return *junctions[node];
  };
  for (uint32_t number = 0; number < streets_.streets.size(); ++number) {
    const Street& street = streets_.streets[number];
    for (uint32_t start = street.first, at = start + 1; at <= street.last; ++at) {
      // Never 0, so that tracing a way back always makes progress.
      along_[at] =
          along_[at - 1] + std::max(1, ToDecimeters(DistanceMeters(PointAt(at - 1), PointAt(at))));
      const StreetNodeIndex node = streets_.path[at];
      if (at < street.last && uses[node] < 2 && streets_.nodes[node].passage == Passage::kStepFree)
        continue;
      edges_.Add({number, start, at, junction_at(start), junction_at(at)});
      start = at;
    }
  }
}

void StreetGraph::MakeArcs() {
  const auto for_each_arc = [&](const auto& visit) {
    for (const EdgeIndex index : edges_.indices()) {
      const StreetEdge& edge = edges_[index];
      for (const auto& [from, to] :
           {std::pair(edge.from, edge.to), std::pair(edge.to, edge.from)}) {
        const Passage passage = std::max(streets_.streets[edge.street].passage, passages_[to]);
        if (passage != Passage::kClosed)
          visit(from.value(), StreetArc{to, index, LengthOf(edge), passage == Passage::kStepFree});
      }
    }
  };
  arc_starts_.assign(junction_count() + 1, 0);
  for_each_arc([&](uint32_t from, const StreetArc& /*arc*/) { ++arc_starts_[from]; });
  std::partial_sum(arc_starts_.begin(), arc_starts_.end(), arc_starts_.begin());
  arcs_.resize(arc_starts_.back());
  for_each_arc([&](uint32_t from, const StreetArc& arc) { arcs_[--arc_starts_[from]] = arc; });
}

// The sets hold the edges, and after them the junctions.
void StreetGraph::FindIslands(bool step_free) {
  const auto is_usable = [&](EdgeIndex edge) {
    return Admits(streets_.streets[edges_[edge].street].passage, step_free);
  };
  DisjointSets sets(edges_.size() + junction_count());
  for (const EdgeIndex edge : edges_.indices()) {
    for (const JunctionIndex end : {edges_[edge].from, edges_[edge].to}) {
      if (is_usable(edge) && Admits(passages_[end], step_free))
        sets.Unite(edge.value(), edges_.size() + end.value());
    }
  }
  std::vector<int64_t> lengths(edges_.size() + junction_count() + 1);
  for (const EdgeIndex edge : edges_.indices()) {
    if (is_usable(edge)) lengths[sets.Find(edge.value())] += LengthOf(edges_[edge]);
  }
  const int64_t longest = std::ranges::max(lengths);
  for (const EdgeIndex edge : edges_.indices()) {
    const bool joinable = is_usable(edge) && streets_.streets[edges_[edge].street].joinable;
    const int64_t length = lengths[sets.Find(edge.value())];
    Standing standing = length < kLargestFragment ? Standing::kFragment : Standing::kIsland;
    if (length >= kLargestIsland || length == longest) standing = Standing::kNetwork;
    standings_[step_free ? 1 : 0].Add(joinable ? standing : Standing::kUnusable);
  }
}

void StreetGraph::IndexSegments() {
  for (const EdgeIndex edge : edges_.indices()) {
    if (standings_[0][edge] == Standing::kUnusable) continue;
    for (uint32_t position = edges_[edge].first; position < edges_[edge].last; ++position) {
      const Coordinates start = PointAt(position);
      const double north = PointAt(position + 1).latitude - start.latitude;
      const double east = PointAt(position + 1).longitude - start.longitude;
      if (std::abs(east) > 1) continue;  // Across the date line, or at a pole.
      const int steps =
          1 + static_cast<int>(std::max(std::abs(north), std::abs(east)) / kSampleStep);
      for (int step = 0; step <= steps; ++step) {
        const int64_t cell = CellOf(CellNumber(start.latitude + north * step / steps),
                                    CellNumber(start.longitude + east * step / steps));
        if (step == 0 || cells_.back().cell != cell) cells_.push_back({cell, position, edge});
      }
    }
  }
  std::ranges::sort(cells_, {}, &CellEntry::cell);
  cells_.shrink_to_fit();
}

size_t StreetGraph::CountBytes() const {
  const auto bytes = [](const auto&... lists) {
    return (... + (lists.size() * sizeof(*lists.begin())));
  };
  return bytes(streets_.nodes, streets_.path, streets_.streets, streets_.names, along_, passages_,
               edges_, arc_starts_, arcs_, standings_[0], standings_[1], cells_);
}

std::optional<StreetJoin> StreetGraph::Join(const Coordinates& point) const {
  constexpr Decimeters kSlack = 300;
  const std::optional<StreetJoin> join = Nearest(point, kFurthestJoin, false, Standing::kIsland);
  if (!join) return Nearest(point, kFurthestJoin, false, Standing::kFragment);
  if (standings_[0][join->edge] == Standing::kNetwork) return join;
  return Nearest(point, HardlyFurther(*join, kSlack), false, Standing::kNetwork).value_or(*join);
}

std::optional<StreetJoin> StreetGraph::JoinStepFree(const Coordinates& point,
                                                    const StreetJoin& on_foot) const {
  constexpr Decimeters kSlack = 100;
  for (const Standing least : {Standing::kNetwork, Standing::kIsland, Standing::kFragment}) {
    if (auto join = Nearest(point, HardlyFurther(on_foot, kSlack), true, least)) return join;
  }
  return std::nullopt;
}

// A first look at few cells settles most points.
std::optional<StreetJoin> StreetGraph::Nearest(const Coordinates& point, Decimeters most,
                                               bool step_free, Standing least) const {
  for (Decimeters look = 300;; look *= 3) {
    const std::optional<StreetJoin> join =
        JoinWithin(point, std::min(look, most), step_free, least);
    if (join || look >= most) return join;
  }
}

// Over so short a distance the earth is flat. Of two segments that are as near, the first wins.
std::optional<StreetJoin> StreetGraph::JoinWithin(const Coordinates& point, Decimeters most,
                                                  bool step_free, Standing least) const {
  const double meters = most / kDecimetersPerMeter;
  const double east_scale = kMetersPerDegree * std::cos(point.latitude * kRadiansPerDegree);
  const double height = (meters + 1) / kMetersPerDegree + kSampleStep / 2;
  const double width = std::min((meters + 1) / east_scale, 1.0) + kSampleStep / 2;
  std::optional<StreetJoin> best;
  std::pair<Decimeters, uint32_t> to_beat(most + 1, 0);
  double most_squared = (meters + 1) * (meters + 1);
  for (int64_t row = CellNumber(point.latitude - height);
       row <= CellNumber(point.latitude + height); ++row) {
    const int64_t last = CellOf(row, CellNumber(point.longitude + width));
    auto entry = std::ranges::lower_bound(cells_, CellOf(row, CellNumber(point.longitude - width)),
                                          {}, &CellEntry::cell);
    for (; entry != cells_.end() && entry->cell <= last; ++entry) {
      const Coordinates start = PointAt(entry->position);
      const Coordinates end = PointAt(entry->position + 1);
      const double x = (point.longitude - start.longitude) * east_scale;
      const double y = (point.latitude - start.latitude) * kMetersPerDegree;
      const double dx = (end.longitude - start.longitude) * east_scale;
      const double dy = (end.latitude - start.latitude) * kMetersPerDegree;
      const double length_squared = dx * dx + dy * dy;
      const double share =
          length_squared > 0 ? std::clamp((x * dx + y * dy) / length_squared, 0.0, 1.0) : 0;
      const double squared =
          (x - share * dx) * (x - share * dx) + (y - share * dy) * (y - share * dy);
      if (squared > most_squared || standings_[step_free ? 1 : 0][entry->edge] < least) continue;
      const double away = std::sqrt(squared);
      const std::pair rank(ToDecimeters(away), entry->position);
      if (rank >= to_beat) continue;
      to_beat = rank;
      most_squared = (away + 1) * (away + 1);
      const Decimeters length = along_[entry->position + 1] - along_[entry->position];
      best = {entry->edge,
              Along(edges_[entry->edge], entry->position) +
                  static_cast<Decimeters>(std::lround(share * length)),
              rank.first};
    }
  }
  return best;
}

std::array<std::optional<JunctionWay>, 2> StreetGraph::ExitsOf(const StreetJoin& join,
                                                               bool step_free) const {
  const StreetEdge& edge = edges_[join.edge];
  const auto exit = [&](JunctionIndex junction, Decimeters length) {
    return Admits(passages_[junction], step_free)
               ? std::optional(JunctionWay{junction, join.offset + length})
               : std::nullopt;
  };
  return {exit(edge.from, join.along), exit(edge.to, LengthOf(edge) - join.along)};
}

}  // namespace hubline
