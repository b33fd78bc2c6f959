#include "core/walk/walk_trace.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace hubline {
namespace {

Coordinates PointAlong(const StreetGraph& graph, const StreetEdge& edge, Decimeters along) {
  uint32_t at = edge.first;
  while (at + 1 < edge.last && graph.Along(edge, at + 1) <= along) ++at;
  const Decimeters before = graph.Along(edge, at);
  const double share = static_cast<double>(along - before) / (graph.Along(edge, at + 1) - before);
  const Coordinates start = graph.PointAt(at);
  const Coordinates end = graph.PointAt(at + 1);
  return {std::lerp(start.latitude, end.latitude, share),
          std::lerp(start.longitude, end.longitude, share)};
}

std::vector<Coordinates> LineOf(const StreetGraph& graph, const EdgeStretch& stretch) {
  const StreetEdge& edge = graph.edges()[stretch.edge];
  const auto [low, high] = std::minmax(stretch.from, stretch.to);
  std::vector<Coordinates> line = {PointAlong(graph, edge, low)};
  for (uint32_t at = edge.first; at <= edge.last; ++at) {
    if (low < graph.Along(edge, at) && graph.Along(edge, at) < high)
      line.push_back(graph.PointAt(at));
  }
  line.push_back(PointAlong(graph, edge, high));
  if (stretch.from > stretch.to) std::ranges::reverse(line);
  return line;
}

void AppendPolylineNumber(int64_t number, std::string& text) {
  uint64_t bits = number < 0 ? 2 * -number - 1 : 2 * number;
  for (; bits >= 32; bits /= 32) text.push_back(static_cast<char>(63 + 32 + bits % 32));
  text.push_back(static_cast<char>(63 + bits));
}

}  // namespace

WalkTrace TraceWalk(const Doors& doors, const FoundWalk& walk, bool step_free) {
  if (!walk.on_streets) return {{walk.from.point, walk.to.point}};
  const StreetGraph& graph = *doors.graph();
  const StreetJoin& start = (step_free ? walk.from.step_free : walk.from.on_foot).value();
  const StreetJoin& end = (step_free ? walk.to.step_free : walk.to.on_foot).value();
  StreetSearch search(graph, start, step_free);
  search.To(end, kNoWay - 1);

  WalkTrace trace{{walk.from.point}};
  for (const EdgeStretch& stretch : search.WayTo(end)) {
    const std::vector<Coordinates> line = LineOf(graph, stretch);
    trace.line.insert(trace.line.end(), line.begin(), line.end());
    if (stretch.from == stretch.to) continue;
    const Streets& streets = graph.streets();
    const std::string& name =
        streets.names[streets.streets[graph.edges()[stretch.edge].street].name];
    if (trace.steps.empty() || trace.steps.back().street != name)
      trace.steps.push_back({name, 0, line.front()});
    trace.steps.back().meters += std::abs(stretch.to - stretch.from) / kDecimetersPerMeter;
  }
  trace.line.push_back(walk.to.point);
  if (trace.steps.empty()) return trace;
  trace.steps.front().start = walk.from.point;
  trace.steps.front().meters += start.offset / kDecimetersPerMeter;
  trace.steps.back().meters += end.offset / kDecimetersPerMeter;
  return trace;
}

std::string EncodePolyline(std::span<const Coordinates> line) {
  constexpr double kUnitsPerDegree = 1e5;
  std::string text;
  std::pair<int64_t, int64_t> before;
  for (const Coordinates& point : line) {
    const std::pair<int64_t, int64_t> here(std::llround(point.latitude * kUnitsPerDegree),
                                           std::llround(point.longitude * kUnitsPerDegree));
    if (here == before && !text.empty()) continue;
    AppendPolylineNumber(here.first - before.first, text);
    AppendPolylineNumber(here.second - before.second, text);
    before = here;
  }
  return text;
}

}  // namespace hubline
