#include "core/engines/dptl/event_query.h"

#include <algorithm>

namespace hubline {

std::vector<ArrivalOption> EventQuery::Pareto(const Question& question) {
  const auto from_time_asked = [&](std::span<const VertexIndex> vertices) {
    const auto time_of = [&](VertexIndex vertex) { return graph_.event(vertex).time; };
    return std::span(std::ranges::lower_bound(vertices, question.time, {}, time_of),
                     vertices.end());
  };
  // Waiting arcs lead from the first departure to all the later ones.
  const std::span<const VertexIndex> departures =
      from_time_asked(graph_.Departures(std::get<StopIndex>(question.origin)));
  if (departures.empty()) return {};
  const EventLabel& out_label = labels_.Of(kOutLabels, departures.front());
  source_.Add(out_label);

  std::vector<ArrivalOption> options;
  int to_beat = std::min(question.limits.max_rides(), SpreadLabel::kAbsent);
  for (const VertexIndex arrival :
       from_time_asked(graph_.Arrivals(std::get<StopIndex>(question.destination)))) {
    const Time time = graph_.event(arrival).time;
    if (to_beat == 0) break;
    if (!options.empty() && time > options.front().arrival + question.limits.pareto_slack) break;
    int transfers = to_beat;
    for (const EventEntry entry : labels_.Of(kInLabels, arrival)) {
      transfers = std::min(transfers, source_.distance(entry.hub()) + entry.distance());
    }
    if (transfers == to_beat) continue;
    if (!options.empty() && options.back().arrival == time) options.pop_back();
    options.push_back({time, transfers});
    to_beat = transfers;
  }
  source_.Remove(out_label);
  return options;
}

}  // namespace hubline
