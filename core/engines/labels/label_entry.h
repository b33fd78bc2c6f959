// One entry of a stop's label, with stops as hubs.
//
//  - An in-entry is a journey that boards at the hub at its hub time, and alights at the stop at
//    its stop time.
//  - An out-entry is a journey that boards at the stop at its stop time, and is in time for the
//    hub's departure at its hub time. Each departure of a stop is also an out-entry to itself.
//
// An entry exists when its journey is optimal in both times and transfers, lasts at most the
// labels' longest duration, and no journey as good boards at a higher-ranked stop. An out-entry and
// an in-entry join into a journey when they share a hub and the first's hub time is not the later
// one.
#pragma once

#include <compare>
#include <cstdint>

#include "core/feed/time.h"

namespace hubline {

// A stop's place among the hubs. 0 is the highest.
using HubRank = uint32_t;

// Extended labels hold journeys of 0 to kTransferLevels - 1 transfers.
inline constexpr int kTransferLevels = 8;

// Labels are cut into slices of stop time, so that a repair copies only those that it touches.
inline constexpr int kSliceBits = 13;
inline constexpr Seconds kSliceLength = Seconds{1} << kSliceBits;

constexpr int64_t SliceNumber(Time time) { return time >> kSliceBits; }
constexpr Time SliceStart(int64_t number) { return number << kSliceBits; }

// The longest journey that an entry can hold.
inline constexpr Seconds kLongestLabelDuration = 18 * kHour;

// Its stop and its hub are known from where it is kept. Entries sort by stop time.
class LabelEntry {
 public:
  // The bit layout, public for the SIMD kernels.
  static constexpr int kOffsetShift = 19;
  static constexpr int kTransfersShift = 16;
  static constexpr uint32_t kDurationMask = 0xFFFF;

  LabelEntry() = default;
  constexpr LabelEntry(Time stop_time, Seconds duration, int transfers)
      : bits_(static_cast<uint32_t>(stop_time & (kSliceLength - 1)) << kOffsetShift |
              static_cast<uint32_t>(transfers << kTransfersShift | duration)) {}

  // The stop time, from the start of its slice.
  constexpr Seconds offset() const { return static_cast<Seconds>(bits_ >> kOffsetShift); }

  // Between the stop time and the hub time.
  constexpr Seconds duration() const { return static_cast<Seconds>(bits_ & kDurationMask); }

  // An out-entry's count includes the transfer at the hub, so those of two entries simply add up.
  // Always 0 in basic labels.
  constexpr int transfers() const {
    return static_cast<int>((bits_ >> kTransfersShift) % kTransferLevels);
  }

  friend constexpr auto operator<=>(LabelEntry, LabelEntry) = default;

 private:
  static_assert(kOffsetShift + kSliceBits == 32 && kLongestLabelDuration <= kDurationMask);

  uint32_t bits_;
};

}  // namespace hubline
