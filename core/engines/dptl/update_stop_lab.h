// UPDATESTOPLAB (Algorithm 6), and its like for E-SL (§5.2.4.2): recomputes the labels of the
// updated stops alone.
#pragma once

#include <set>
#include <utility>

#include "core/engines/dptl/event_labels.h"
#include "core/engines/dptl/event_stop_labels.h"
#include "core/engines/graph/editable_graph.h"

namespace hubline {

// The thesis's US_out and US_in.
class UpdatedStops {
 public:
  // For an event that moved, came or went.
  void Add(const Event& event) { stops_.emplace(SideOf(event), event.stop); }

  // For an event whose label on `side` changed.
  void Add(const Event& event, Direction side) {
    if (SideOf(event) == side) Add(event);
  }

  const std::set<std::pair<Direction, StopIndex>>& stops() const { return stops_; }

 private:
  // A stop's out-label comes from its departures, and its in-label from its arrivals.
  static Direction SideOf(const Event& event) {
    return event.is_departure() ? kOutLabels : kInLabels;
  }

  std::set<std::pair<Direction, StopIndex>> stops_;
};

void UpdateStopLab(const EditableGraph& graph, const EventLabels& labels,
                   const UpdatedStops& updated, EventStopLabels& stop_labels);

}  // namespace hubline
