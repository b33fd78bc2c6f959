// One entry of a stop's label, with events as hubs.
#pragma once

#include <compare>
#include <cstdint>

#include "core/engines/labels/label_entry.h"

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

}  // namespace hubline
