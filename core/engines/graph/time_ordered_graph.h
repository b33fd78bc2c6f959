// The reduced time-expanded graph (the thesis's RED-TE, or WRED-TE if transfer arcs weigh 1), fixed
// and in time order, so that one pass can carry values along all of its arcs.
//
// It differs from the thesis's in two ways that change no journey:
//  - A stop's departures of one second share a vertex, and so do its arrivals. The run that the
//    thesis keeps apart by its arrival vertices is kept apart here by a vertex for each hop, and
//    bypass arcs join those.
//  - A stop's arrivals are chained like its departures. So of the transfer arcs from one stop into
//    one departure, only the last is needed.
// Footpaths are further transfer arcs, to the first departure that can be caught at each neighbour.
// Staying seated is a bypass arc from one run to another.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/graph/connections.h"

namespace hubline {

inline constexpr int32_t kNoVertex = -1;

// The departures, or the arrivals, of one stop and second.
struct StopVertex {
  Seconds time = 0;
  StopIndex stop;
  int32_t previous = kNoVertex;  // At the same stop: the tail of the waiting arc.
  uint32_t first_arc = 0;
  uint32_t end_arc = 0;
};

// Being on board during one connection. Where runs join, extra vertices with no connection merge
// the passengers who stay seated.
struct HopVertex {
  Seconds time = 0;               // Of its departure.
  int32_t previous = kNoVertex;   // The run's hop before: the tail of the bypass arc.
  int32_t departure = kNoVertex;  // None where boarding is barred.
  int32_t joining = kNoVertex;    // The tail of a second bypass arc. Never beside a departure.
};

// Vertices of one kind, by time, each with the tails of the arcs that lead to it.
struct StopVertices {
  std::vector<StopVertex> vertices;
  std::vector<int32_t> arcs;

  std::span<const int32_t> Tails(const StopVertex& vertex) const {
    return {arcs.data() + vertex.first_arc, arcs.data() + vertex.end_arc};
  }
};

struct TimeOrderedGraph {
  StopVertices departures;      // Their arcs are transfer arcs, from arrivals.
  std::vector<HopVertex> hops;  // By time, and each run's in call order.
  StopVertices arrivals;        // Their arcs come from hops.
};

// With kBackward, the graph of the mirrored connections: its "departures" are the real arrivals.
TimeOrderedGraph BuildGraph(const Schedule& schedule, const Connections& connections,
                            Direction direction);

}  // namespace hubline
