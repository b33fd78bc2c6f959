#include "core/engines/dptl/esl_computation.h"

#include <algorithm>
#include <numeric>

namespace hubline {

// Branch-free: about half of the entries are kept, unpredictably, so each is written and the
// pointer advances only if it improves on its hub's transfers.
void EslComputation::KeepImprovements(const EventLabel& label, Time time) {
  if (kept_.size() < kept_count_ + label.size()) kept_.resize(2 * (kept_count_ + label.size()));
  uint8_t* const fewest_transfers = fewest_transfers_.data();
  EventStopEntry* const first = &kept_[kept_count_];
  EventStopEntry* next = first;
  for (const EventEntry entry : label) {
    const int before = fewest_transfers[entry.hub()];
    fewest_transfers[entry.hub()] = static_cast<uint8_t>(std::min(before, entry.distance()));
    *next = EventStopEntry(time, entry.hub(), entry.distance());
    next += static_cast<int>(entry.distance() < before);
  }
  if (next == first) return;
  kept_count_ += next - first;
  counts_.emplace_back(StepNumber(time), static_cast<uint32_t>(next - first));
}

EventStopLabel EslComputation::Compute(Direction side, StopIndex stop) {
  // Best time first: departures from the latest, arrivals from the earliest. An entry is then worth
  // keeping only if it has fewer transfers than any before it for its hub.
  const bool is_out = side == kOutLabels;
  const std::span<const VertexIndex> at_stop =
      is_out ? graph_.Departures(stop) : graph_.Arrivals(stop);
  std::vector<VertexIndex> vertices(at_stop.begin(), at_stop.end());
  if (is_out) std::ranges::reverse(vertices);
  kept_count_ = 0;
  counts_.clear();
  for (size_t i = 0; i < vertices.size(); ++i) {
    labels_.Prefetch(side, vertices, i);
    const EventLabel& label = labels_.Of(side, vertices[i]);
    if (!label.empty()) KeepImprovements(label, graph_.event(vertices[i]).time);
  }
  const std::span<const EventStopEntry> kept(kept_.data(), kept_count_);
  if (kept.empty()) return {};
  uint8_t* const fewest_transfers = fewest_transfers_.data();
  for (const EventStopEntry entry : kept) fewest_transfers[entry.hub()] = kTransferLevels;

  const auto [first_step, last_step] = std::minmax(counts_.front().first, counts_.back().first);
  EventStopLabel label{.first_step = first_step};
  label.entries =
      is_out ? std::vector(kept.rbegin(), kept.rend()) : std::vector(kept.begin(), kept.end());
  label.starts.resize(last_step - first_step + 2);
  for (const auto& [step, count] : counts_) label.starts[step - first_step + 1] += count;
  std::partial_sum(label.starts.begin(), label.starts.end(), label.starts.begin());
  return label;
}

EventStopLabels ComputeStopLabels(LabelKind kind, const EditableGraph& graph,
                                  const EventLabels& labels) {
  EventStopLabels stop_labels(kind, graph.schedule().stop_count());
  EslComputation computation(graph, labels);
  for (const StopIndex stop : graph.schedule().routing_stops().indices()) {
    for (const Direction side : {kOutLabels, kInLabels}) {
      stop_labels.Set(side, stop, computation.Compute(side, stop), labels.size());
    }
  }
  return stop_labels;
}

}  // namespace hubline
