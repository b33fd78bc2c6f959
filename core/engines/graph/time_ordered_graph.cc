#include "core/engines/graph/time_ordered_graph.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace hubline {
namespace {

// A stable sort by an integer key. Its cost grows with the range of the keys.
template <typename T, typename Key>
void RadixSort(std::vector<T>& items, const Key& key) {
  constexpr int kDigitBits = 10;
  constexpr size_t kDigits = size_t{1} << kDigitBits;
  if (items.empty()) return;
  const auto [lowest, highest] = std::ranges::minmax(items, {}, key);
  const int64_t least = key(lowest);
  const int64_t range = key(highest) - least;
  std::vector<T> sorted(items.size());
  for (int shift = 0; (range >> shift) != 0; shift += kDigitBits) {
    const auto digit = [&](const T& item) { return (key(item) - least) >> shift & (kDigits - 1); };
    std::array<uint32_t, kDigits> starts{};
    for (const T& item : items) ++starts[digit(item)];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const T& item : items) sorted[starts[digit(item)]++] = item;
    items.swap(sorted);
  }
}

struct HopEnd {
  Seconds time = 0;
  StopIndex stop;
  int32_t hop = 0;
};

// One vertex for each stop and second, chained by stop, with the events' hops as its arcs. Those of
// one second go by stop, so that a backward graph read in reverse is in the same order.
StopVertices GroupEvents(std::vector<HopEnd> events, size_t stop_count, Direction direction) {
  const auto stops = static_cast<int64_t>(stop_count);
  RadixSort(events, [&](const HopEnd& event) {
    return event.time * stops + Sign(direction) * int64_t{event.stop.value()};
  });
  StopVertices grouped;
  grouped.vertices.reserve(events.size());
  grouped.arcs.reserve(events.size());
  IndexedVector<StopIndex, int32_t> latest(stop_count, kNoVertex);
  for (const HopEnd& event : events) {
    int32_t& vertex = latest[event.stop];
    if (vertex == kNoVertex || grouped.vertices[vertex].time != event.time) {
      const auto arc = static_cast<uint32_t>(grouped.arcs.size());
      grouped.vertices.push_back({event.time, event.stop, vertex, arc, arc});
      vertex = static_cast<int32_t>(grouped.vertices.size()) - 1;
    }
    grouped.arcs.push_back(event.hop);
    ++grouped.vertices[vertex].end_arc;
  }
  return grouped;
}

// Replaces the departures' arcs with their transfer arcs.
void AddTransferArcs(const Schedule& schedule, Direction direction, TimeOrderedGraph& graph) {
  const std::vector<StopVertex>& arrivals = graph.arrivals.vertices;
  std::vector<StopVertex>& departures = graph.departures.vertices;
  graph.departures.arcs.clear();

  IndexedVector<StopIndex, int32_t> latest_arrival(schedule.stop_count(), kNoVertex);
  int32_t arrived = 0;
  for (StopVertex& departure : departures) {
    for (; arrived < std::ssize(arrivals) && arrivals[arrived].time <= departure.time; ++arrived) {
      latest_arrival[arrivals[arrived].stop] = arrived;
    }
    departure.first_arc = static_cast<uint32_t>(graph.departures.arcs.size());
    for (const Link& change : schedule.changes().At(departure.stop, Opposite(direction))) {
      const auto catches = [&](int32_t arrival, const StopVertex& vertex) {
        return arrivals[arrival].time + change.time <= vertex.time;
      };
      int32_t arrival = latest_arrival[change.stop];
      while (arrival != kNoVertex && !catches(arrival, departure)) {
        arrival = arrivals[arrival].previous;
      }
      if (arrival == kNoVertex) continue;
      if (departure.previous == kNoVertex || !catches(arrival, departures[departure.previous])) {
        graph.departures.arcs.push_back(arrival);
      }
    }
    departure.end_arc = static_cast<uint32_t>(graph.departures.arcs.size());
  }
}

// Merges all seat links into a run's first connection into one hop vertex. kNoVertex if none.
int32_t GatherSeated(const Connections& list, int32_t first,
                     const std::vector<int32_t>& hop_of_connection, TimeOrderedGraph& graph) {
  int32_t gathered = kNoVertex;
  for (const Seam& seam : std::ranges::equal_range(list.seams, first, {}, &Seam::to)) {
    const int32_t tail = hop_of_connection[seam.from];
    if (gathered == kNoVertex) {
      gathered = tail;
      continue;
    }
    graph.hops.push_back(
        {.time = list.hops[first].departure, .previous = gathered, .joining = tail});
    gathered = static_cast<int32_t>(graph.hops.size()) - 1;
  }
  return gathered;
}

TimeOrderedGraph Build(const Schedule& schedule, const Connections& list, Direction direction) {
  const std::vector<Connection>& connections = list.hops;
  // Ties keep the list's order, in which each hop follows those that lead to it.
  std::vector<std::pair<Seconds, int32_t>> order;
  order.reserve(connections.size());
  for (int32_t i = 0; i < std::ssize(connections); ++i) {
    order.emplace_back(connections[i].departure, i);
  }
  RadixSort(order, [](const std::pair<Seconds, int32_t>& hop) { return int64_t{hop.first}; });

  TimeOrderedGraph graph;
  std::vector<int32_t> hop_of_connection(connections.size());
  std::vector<HopEnd> boardings;
  std::vector<HopEnd> alightings;
  graph.hops.reserve(connections.size());
  boardings.reserve(connections.size());
  alightings.reserve(connections.size());
  for (const auto& [time, i] : order) {
    const Connection& connection = connections[i];
    const int32_t previous = connection.continues ? hop_of_connection[i - 1]
                                                  : GatherSeated(list, i, hop_of_connection, graph);
    const int32_t hop = hop_of_connection[i] = static_cast<int32_t>(graph.hops.size());
    graph.hops.push_back({time, previous});
    if (connection.can_board) boardings.push_back({time, connection.from, hop});
    if (connection.can_alight) alightings.push_back({connection.arrival, connection.to, hop});
  }
  graph.departures = GroupEvents(std::move(boardings), schedule.stop_count(), direction);
  graph.arrivals = GroupEvents(std::move(alightings), schedule.stop_count(), direction);

  for (int32_t vertex = 0; vertex < std::ssize(graph.departures.vertices); ++vertex) {
    for (const int32_t hop : graph.departures.Tails(graph.departures.vertices[vertex])) {
      graph.hops[hop].departure = vertex;
    }
  }
  AddTransferArcs(schedule, direction, graph);
  return graph;
}

}  // namespace

TimeOrderedGraph BuildGraph(const Schedule& schedule, const Connections& connections,
                            Direction direction) {
  if (direction == Direction::kForward) return Build(schedule, connections, direction);
  return Build(schedule, Mirrored(connections), direction);
}

}  // namespace hubline
