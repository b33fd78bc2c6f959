// Dijkstra's search along the streets from one point. It goes only as far as each question needs,
// and goes on from there for the next. For one thread.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "core/walk/street_graph.h"

namespace hubline {

inline constexpr Decimeters kNoWay = std::numeric_limits<Decimeters>::max() / 4;

// From one joined point to another without leaving their edge, or kNoWay.
Decimeters AlongOneEdge(const StreetJoin& a, const StreetJoin& b);

// Part of an edge, between two distances from its start.
struct EdgeStretch {
  EdgeIndex edge;
  Decimeters from = 0;
  Decimeters to = 0;
};

class StreetSearch {
 public:
  // `graph` must outlive this.
  StreetSearch(const StreetGraph& graph, const StreetJoin& start, bool step_free);
  ~StreetSearch();

  // The length of the shortest way between the two points, or kNoWay if that is over `most`.
  Decimeters To(const StreetJoin& end, Decimeters most);

  // That way, in order. To must have found it.
  std::vector<EdgeStretch> WayTo(const StreetJoin& end) const;

  // All junctions up to `most` away. Only for a search that has gone no further.
  std::vector<JunctionWay> JunctionsWithin(Decimeters most);

 private:
  struct Space;

  Decimeters BestSoFar(const StreetJoin& end) const;
  void Offer(JunctionWay way);
  bool HasNextWithin(Decimeters most) const;
  void SettleNext();

  const StreetGraph& graph_;
  const StreetJoin start_;
  const bool step_free_;
  std::unique_ptr<Space> space_;
};

}  // namespace hubline
