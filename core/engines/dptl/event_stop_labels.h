// Stop labels with events as hubs: the thesis's SL, or its E-SL where entries count transfers.
//
// An out-entry is the latest departure from the stop that reaches a hub with so many transfers, and
// an in-entry the earliest arrival from one. The thesis sorts them by hub; here they go by stop
// time, so that a query reads only the hours of its journey. A hub is one moment, so two entries
// with the same hub always join, and an entry needs no hub time.
//
// A stop's label is immutable, so a copy is cheap and shares them all.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/engines/dptl/event_stop_entry.h"
#include "core/engines/labels/label_query.h"

namespace hubline {

struct EventStopLabel {
  int64_t first_step = 0;
  std::vector<uint32_t> starts;  // By step, and one more for the end.
  std::vector<EventStopEntry> entries;

  friend bool operator==(const EventStopLabel&, const EventStopLabel&) = default;
};

class EventStopLabels {
 public:
  // With no entries.
  EventStopLabels(LabelKind kind, size_t stop_count);

  LabelKind kind() const { return kind_; }
  size_t hub_count() const { return hub_count_; }

  const EventStopLabel& Of(Direction side, StopIndex stop) const {
    return *sides_[static_cast<size_t>(side)][stop];
  }
  std::span<const EventStopEntry> Entries(Direction side, int64_t step, StopIndex stop) const {
    const EventStopLabel& label = Of(side, stop);
    const int64_t i = step - label.first_step;
    if (i < 0 || i + 1 >= std::ssize(label.starts)) return {};
    return {label.entries.data() + label.starts[i], label.entries.data() + label.starts[i + 1]};
  }

  // The label's hubs lie below `hub_count`.
  void Set(Direction side, StopIndex stop, EventStopLabel label, size_t hub_count);

  int64_t CountEntries() const;
  int64_t CountBytes() const;

 private:
  LabelKind kind_;
  size_t hub_count_ = 0;
  std::array<IndexedVector<StopIndex, std::shared_ptr<const EventStopLabel>>, 2> sides_;
};

// The thesis's queries on SL and E-SL, with the contract of the overload in label_query.h. These
// labels hold journeys of any duration. The hub times of the joins mean nothing.
std::optional<HubJoins> QueryLabels(const EventStopLabels& labels, Interval fresh,
                                    const Search& search);

}  // namespace hubline
