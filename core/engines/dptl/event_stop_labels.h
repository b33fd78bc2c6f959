// Stop labels with events as hubs: the thesis's SL, or its E-SL where entries count transfers.
//
// An out-entry is the latest departure from the stop that reaches a hub with so many transfers, and
// an in-entry the earliest arrival from one. The thesis sorts them by hub; here they go by stop
// time, so that a query reads only the hours of its journey. A hub is one moment, so two entries
// with the same hub always join, and an entry needs no hub time.
//
// A stop's label is immutable, so a copy is cheap and shares them all.
#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/engines/labels/label_entry.h"
#include "core/engines/labels/label_query.h"

namespace hubline {

// A stop's label is indexed by steps of stop time, which are what a query reads at once.
inline constexpr int kStepBits = 10;
inline constexpr Seconds kStepLength = Seconds{1} << kStepBits;

constexpr int64_t StepNumber(Time time) { return time >> kStepBits; }
constexpr Time StepStart(int64_t number) { return number << kStepBits; }

// Packed so that entries sort by stop time, and so that each field is one load or shift away.
class EventStopEntry {
 public:
  EventStopEntry() = default;
  constexpr EventStopEntry(Time stop_time, HubRank hub, int transfers)
      : bits_(static_cast<uint64_t>(stop_time & (kStepLength - 1)) << 32 |
              (hub * kTransferLevels + transfers)) {}

  // The stop time, from the start of its step.
  constexpr Seconds offset() const { return static_cast<Seconds>(bits_ >> 32); }

  // Always 0 in basic labels.
  constexpr int transfers() const { return static_cast<int>(cell() % kTransferLevels); }

  constexpr HubRank hub() const { return cell() / kTransferLevels; }

  // The hub and the transfers as one index.
  constexpr uint32_t cell() const { return static_cast<uint32_t>(bits_); }

  friend constexpr auto operator<=>(EventStopEntry, EventStopEntry) = default;

 private:
  uint64_t bits_;
};

struct EventStopLabel {
  int64_t first_step = 0;
  std::vector<uint32_t> starts;  // By step, and one more for the end.
  std::vector<EventStopEntry> entries;

  friend bool operator==(const EventStopLabel&, const EventStopLabel&) = default;
};

class EventStopLabels {
 public:
  // With no entries.
  EventStopLabels(LabelKind kind, size_t stop_count) : kind_(kind) {
    for (auto& side : sides_) side.Assign(stop_count, std::make_shared<EventStopLabel>());
  }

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
  void Set(Direction side, StopIndex stop, EventStopLabel label, size_t hub_count) {
    sides_[static_cast<size_t>(side)][stop] = std::make_shared<EventStopLabel>(std::move(label));
    hub_count_ = std::max(hub_count_, hub_count);
  }

  int64_t CountEntries() const {
    int64_t count = 0;
    for (const auto& side : sides_) {
      for (const auto& label : side) count += std::ssize(label->entries);
    }
    return count;
  }
  int64_t CountBytes() const {
    size_t bytes = 0;
    for (const auto& side : sides_) {
      for (const auto& label : side) {
        bytes += sizeof(*label) + label->starts.capacity() * sizeof(uint32_t) +
                 label->entries.capacity() * sizeof(EventStopEntry);
      }
    }
    return static_cast<int64_t>(bytes);
  }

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
