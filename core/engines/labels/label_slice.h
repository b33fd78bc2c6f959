// The entries of every stop, on one side, whose stop time lies in one slice of time.
//
// A point has dozens of stops in reach, and neighbours share most of their hubs. So the entries of
// a group of neighbours (see SpatialOrder) are kept together, in one bundle for each hub, and a
// query reads only the hubs that its two ends share. Bundles go by group and then by hub. A
// bundle's entries go by stop time, and then by member: the place of their stop within the group.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/base/huge_page_allocator.h"
#include "core/engines/labels/label_entry.h"
#include "core/feed/index.h"

namespace hubline {

// A bundle's head, with lower bounds that let a query skip its entries. No bundle is empty.
class Bundle {
 public:
  static constexpr size_t kMostHubs = size_t{1} << 21;

  Bundle() = default;
  constexpr Bundle(HubRank hub, uint32_t first_entry, Seconds least_duration = 0,
                   int fewest_transfers = 0)
      : key_(hub << 11 | std::min(least_duration / kDurationUnit, 255) << 3 | fewest_transfers),
        first_entry_(first_entry) {}

  constexpr HubRank hub() const { return key_ >> 11; }
  constexpr uint32_t first_entry() const { return first_entry_; }

  // Lower bounds over the bundle's entries.
  constexpr Seconds least_duration() const {
    return static_cast<Seconds>((key_ >> 3) & 255) * kDurationUnit;
  }
  constexpr int fewest_transfers() const { return static_cast<int>(key_ % kTransferLevels); }

  friend constexpr bool operator==(Bundle, Bundle) = default;

 private:
  static constexpr Seconds kDurationUnit = 64;

  uint32_t key_;
  uint32_t first_entry_;
};

struct LabelSlice {
  // Unused entries at the end, so that a SIMD load of the last bundle stays in bounds.
  static constexpr size_t kPadding = 8;

  std::span<const Bundle> BundlesOf(size_t group) const {
    return {bundles.data() + starts[group], bundles.data() + starts[group + 1]};
  }

  // `bundle` is an element of `bundles`, and not a copy.
  std::span<const LabelEntry> EntriesOf(const Bundle& bundle) const {
    return {entries.data() + bundle.first_entry(), entries.data() + (&bundle)[1].first_entry()};
  }

  // `entry` is an element of `entries`, and not a copy.
  uint8_t MemberOf(const LabelEntry& entry) const { return members[&entry - entries.data()]; }

  size_t entry_count() const { return bundles.back().first_entry(); }
  size_t CountBytes() const;

  std::vector<uint32_t> starts;  // Each group's first bundle, and one more for the end.
  std::vector<Bundle, HugePageAllocator<Bundle>> bundles;  // With one more for the end.
  std::vector<LabelEntry, HugePageAllocator<LabelEntry>> entries;
  std::vector<uint8_t, HugePageAllocator<uint8_t>> members;  // One for each entry.
  std::vector<uint8_t> most_transfers;  // By hub. Sets the next sweep's number of levels.

  friend bool operator==(const LabelSlice&, const LabelSlice&) = default;
};

// How many of a bundle's entries have an offset below this. It has no branch to mispredict.
inline ptrdiff_t CountBefore(std::span<const LabelEntry> entries, Seconds offset) {
  const LabelEntry* first = entries.data();
  for (size_t size = entries.size(); size > 1; size -= size / 2) {
    first += first[size / 2].offset() < offset ? size / 2 : 0;
  }
  return first - entries.data() + (first->offset() < offset ? 1 : 0);
}

// Fills in the bundles' bounds and `most_transfers`. Null if the slice has no entries.
std::shared_ptr<const LabelSlice> FinishSlice(LabelSlice slice);

// The entries for which `offset + hub_sign * duration` lies in `hub_offsets`, and `offset` in
// `offsets`. Both count from the start of their slice.
struct EntrySelection {
  Interval offsets;
  Interval hub_offsets = {-kLastPlausibleTime, kLastPlausibleTime};
  int hub_sign = 0;
};

// `old` without the selected entries, and with those of `added`, which need not be finished and may
// be null. Null if that leaves none.
std::shared_ptr<const LabelSlice> ReplaceEntries(const LabelSlice& old,
                                                 const EntrySelection& removed,
                                                 const LabelSlice* added);

}  // namespace hubline
