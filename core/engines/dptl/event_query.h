// The multi-criteria query straight on event labels (§3.2.2.3), which E-SL is measured against.
#pragma once

#include <vector>

#include "core/engines/dptl/event_labels.h"
#include "core/engines/graph/editable_graph.h"
#include "core/journey/question.h"

namespace hubline {

struct ArrivalOption {
  Time arrival = 0;
  int transfers = 0;

  friend bool operator==(const ArrivalOption&, const ArrivalOption&) = default;
};

// For one thread. It must not outlive an update of the labels.
class EventQuery {
 public:
  EventQuery(const EditableGraph& graph, const EventLabels& labels)
      : graph_(graph), labels_(labels), source_(labels.size()) {}

  // The Pareto set from platform to platform, by arrival. As in the thesis there are no end walks,
  // and of the limits it keeps only max_transfers and pareto_slack.
  std::vector<ArrivalOption> Pareto(const Question& question);

 private:
  const EditableGraph& graph_;
  const EventLabels& labels_;
  SpreadLabel source_;
};

}  // namespace hubline
