// Streets as a graph whose edges run from junction to junction. Immutable.
//
// Lengths are whole decimetres, rounded for each segment between two nodes. So a way has the same
// length however it is found, and on every machine.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/feed/geometry.h"

namespace hubline {

using JunctionIndex = Index<struct JunctionTag>;
using EdgeIndex = Index<struct EdgeTag>;
using Decimeters = int32_t;

inline constexpr double kDecimetersPerMeter = 10;

// A point further than this from every street is off the map.
inline constexpr Decimeters kFurthestJoin = 2500;

// Connected streets that are shorter than these in all are a fragment, which is most often a fault
// of the map, or an island, which may be real. The longest of a map are always its network.
inline constexpr Decimeters kLargestFragment = 3000;
inline constexpr Decimeters kLargestIsland = 20'000;

struct StreetEdge {
  uint32_t street = 0;  // A position in Streets::streets.
  uint32_t first = 0;   // Positions in Streets::path.
  uint32_t last = 0;
  JunctionIndex from;
  JunctionIndex to;
};

struct StreetArc {
  JunctionIndex to;
  EdgeIndex edge;
  Decimeters length = 0;
  bool step_free = false;  // Along the edge and through the junction at its end.
};

// Where a point joins the streets.
struct StreetJoin {
  EdgeIndex edge;
  Decimeters along = 0;   // From the edge's start.
  Decimeters offset = 0;  // From the point to the edge.
};

// A junction, and the length of a way to it.
struct JunctionWay {
  JunctionIndex junction;
  Decimeters length = 0;
};

class StreetGraph {
 public:
  // `streets` must outlive this.
  explicit StreetGraph(const Streets& streets);

  const Streets& streets() const { return streets_; }
  size_t junction_count() const { return passages_.size(); }
  const IndexedVector<EdgeIndex, StreetEdge>& edges() const { return edges_; }
  size_t CountBytes() const;  // With the streets.

  // Those to closed junctions are left out.
  std::span<const StreetArc> ArcsOf(JunctionIndex junction) const {
    return {arcs_.data() + arc_starts_[junction.value()],
            arcs_.data() + arc_starts_[junction.value() + 1]};
  }

  Coordinates PointAt(uint32_t position) const {
    return PointOf(streets_.nodes[streets_.path[position]]);
  }
  Decimeters Along(const StreetEdge& edge, uint32_t position) const {
    return along_[position] - along_[edge.first];
  }
  Decimeters LengthOf(const StreetEdge& edge) const { return Along(edge, edge.last); }

  // At the nearest edge. It passes over a fragment for any other edge, and over an island only for
  // a network that is hardly further.
  std::optional<StreetJoin> Join(const Coordinates& point) const;

  // At a step-free edge that is hardly further than the join on foot. One that is much further may
  // lie beyond the very steps or water that cut the point off.
  std::optional<StreetJoin> JoinStepFree(const Coordinates& point, const StreetJoin& on_foot) const;

  // From the joined point to the start of its edge and to the end, unless a barrier stands there.
  std::array<std::optional<JunctionWay>, 2> ExitsOf(const StreetJoin& join, bool step_free) const;

 private:
  // A place in the index of segments: a cell of a thousandth of a degree, and a segment through it.
  struct CellEntry {
    int64_t cell = 0;
    uint32_t position = 0;  // Of the segment's start.
    EdgeIndex edge;
  };

  enum class Standing : uint8_t { kUnusable, kFragment, kIsland, kNetwork };

  void MakeEdges();
  void MakeArcs();
  void FindIslands(bool step_free);
  void IndexSegments();
  std::optional<StreetJoin> Nearest(const Coordinates& point, Decimeters most, bool step_free,
                                    Standing least) const;
  std::optional<StreetJoin> JoinWithin(const Coordinates& point, Decimeters most, bool step_free,
                                       Standing least) const;

  const Streets& streets_;
  std::vector<Decimeters> along_;  // For each position of the path, from its street's start.
  IndexedVector<JunctionIndex, Passage> passages_;
  IndexedVector<EdgeIndex, StreetEdge> edges_;
  std::vector<uint32_t> arc_starts_;
  std::vector<StreetArc> arcs_;
  std::array<IndexedVector<EdgeIndex, Standing>, 2> standings_;  // On foot, and step-free.
  std::vector<CellEntry> cells_;                                 // Sorted.
};

}  // namespace hubline
