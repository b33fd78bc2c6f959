// The earliest stop time from which a query has reached each event hub, for each number of
// transfers. Times are progress along the query's direction. One table serves one thread.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>
#include <span>
#include <vector>

#include "core/engines/dptl/event_stop_labels.h"

namespace hubline {

class HubTable {
 public:
  // Times lie from -kTimeLimit to kTimeLimit, some twelve days.
  static constexpr Seconds kTimeLimit = Seconds{1} << 20;

  // Clearing the cells would cost more than a query. Instead each query stores its times with a
  // lower bias, so that those left by earlier queries read as too late.
  void Reset(size_t hub_count) {
    if (bias_ < kLeastBias) {
      bias_ = kUnreached;
      cells_.clear();
    }
    if (cells_.size() < hub_count * kTransferLevels)
      cells_.resize(hub_count * kTransferLevels, kUnreached);
    bias_ -= 2 * kTimeLimit;
  }

  // Notes each entry's stop time, which is `base + kSign * offset`.
  template <int kSign>
  void Add(std::span<const EventStopEntry> entries, Seconds base) {
    Seconds* const cells = cells_.data();
    base += bias_;
    for (const EventStopEntry entry : entries) {
      Seconds& cell = cells[entry.cell()];
      cell = std::min(cell, base + kSign * entry.offset());
    }
  }

  // Skips to the first entry whose hub is reached by its stop time, `base + kSign * offset`,
  // with so few transfers that, with the entry's own, they make at most `budget`, which
  // is -1 or more. This is a query's inner loop.
  template <int kSign>
  const EventStopEntry* FindReached(const EventStopEntry* from, const EventStopEntry* end,
                                    Seconds base, int budget) const {
    const Seconds* const cells = cells_.data();
    const Seconds* const levels = &kAllowed[kTransferLevels - 1 - budget];
    base += bias_ + 1;
    for (; from != end; ++from) {
      const EventStopEntry entry = *from;
      const Seconds* row = cells + (entry.cell() - entry.transfers());
      const Seconds* allowed = levels + entry.transfers();
      const Lanes too_late = Lanes{} + (base + kSign * entry.offset());
      const auto hits = std::bit_cast<Halves>(((Load(row) < too_late) & Load(allowed)) |
                                              ((Load(row + 4) < too_late) & Load(allowed + 4)));
      if ((hits[0] | hits[1]) != 0) break;
    }
    return from;
  }

  // Only for a hub that is reached by `stop_time`.
  int FewestTransfers(HubRank hub, Seconds stop_time) const {
    int transfers = 0;
    while (cells_[hub * kTransferLevels + transfers] > bias_ + stop_time) ++transfers;
    return transfers;
  }

 private:
  // Half a row: the narrowest SIMD register, which every processor has.
  using Lanes [[gnu::vector_size(16)]] = Seconds;
  using Halves [[gnu::vector_size(16)]] = uint64_t;
  static_assert(kTransferLevels == 8);

  static constexpr Seconds kUnreached = std::numeric_limits<Seconds>::max();
  static constexpr Seconds kLeastBias = std::numeric_limits<Seconds>::min() + 4 * kTimeLimit;

  // Loaded at an offset, this masks the levels that a transfer budget allows.
  static constexpr std::array<Seconds, 3 * kTransferLevels> kAllowed = {-1, -1, -1, -1,
                                                                        -1, -1, -1, -1};

  static Lanes Load(const Seconds* from) {
    Lanes lanes;
    std::memcpy(&lanes, from, sizeof(lanes));
    return lanes;
  }

  std::vector<Seconds> cells_;  // By EventStopEntry::cell.
  Seconds bias_ = kUnreached;
};

}  // namespace hubline
