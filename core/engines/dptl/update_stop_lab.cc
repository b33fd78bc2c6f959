#include "core/engines/dptl/update_stop_lab.h"

#include "core/engines/dptl/esl_computation.h"

namespace hubline {

void UpdateStopLab(const EditableGraph& graph, const EventLabels& labels,
                   const UpdatedStops& updated, EventStopLabels& stop_labels) {
  EslComputation computation(graph, labels);
  for (const auto& [side, stop] : updated.stops()) {
    stop_labels.Set(side, stop, computation.Compute(side, stop), labels.size());
  }
}

}  // namespace hubline
