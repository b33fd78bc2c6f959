// E-SL computation (Algorithm 11): compacts the event labels of a stop's vertices into its stop
// label. On 2HC-R labels every count of transfers is 0, and the result is the thesis's SL.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/engines/dptl/event_labels.h"
#include "core/engines/dptl/event_stop_labels.h"
#include "core/engines/graph/editable_graph.h"

namespace hubline {

class EslComputation {
 public:
  EslComputation(const EditableGraph& graph, const EventLabels& labels)
      : graph_(graph), labels_(labels), fewest_transfers_(labels.size(), kTransferLevels) {}

  // Entries of kTransferLevels transfers or more are left out: no question on labels allows them.
  EventStopLabel Compute(Direction side, StopIndex stop);

 private:
  void KeepImprovements(const EventLabel& label, Time time);

  const EditableGraph& graph_;
  const EventLabels& labels_;
  std::vector<uint8_t> fewest_transfers_;  // The thesis's Visit and MT, by hub.
  std::vector<EventStopEntry> kept_;       // Only the first `kept_count_` are in use.
  size_t kept_count_ = 0;
  std::vector<std::pair<int64_t, uint32_t>> counts_;  // Step and kept entries, for each vertex.
};

EventStopLabels ComputeStopLabels(LabelKind kind, const EditableGraph& graph,
                                  const EventLabels& labels);

}  // namespace hubline
