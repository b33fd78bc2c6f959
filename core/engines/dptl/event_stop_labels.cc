#include "core/engines/dptl/event_stop_labels.h"

#include <algorithm>
#include <utility>

namespace hubline {

EventStopLabels::EventStopLabels(LabelKind kind, size_t stop_count) : kind_(kind) {
  for (auto& side : sides_) side.Assign(stop_count, std::make_shared<EventStopLabel>());
}

void EventStopLabels::Set(Direction side, StopIndex stop, EventStopLabel label, size_t hub_count) {
  sides_[static_cast<size_t>(side)][stop] = std::make_shared<EventStopLabel>(std::move(label));
  hub_count_ = std::max(hub_count_, hub_count);
}

int64_t EventStopLabels::CountEntries() const {
  int64_t count = 0;
  for (const auto& side : sides_) {
    for (const auto& label : side) count += std::ssize(label->entries);
  }
  return count;
}

int64_t EventStopLabels::CountBytes() const {
  size_t bytes = 0;
  for (const auto& side : sides_) {
    for (const auto& label : side) {
      bytes += sizeof(*label) + label->starts.capacity() * sizeof(uint32_t) +
               label->entries.capacity() * sizeof(EventStopEntry);
    }
  }
  return static_cast<int64_t>(bytes);
}

}  // namespace hubline
