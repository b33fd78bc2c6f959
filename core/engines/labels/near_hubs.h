// What a query's near end has at each hub, by the heads of its bundles alone.
//
// One object serves one thread. It is kept from one query to the next, so that none allocates, and
// hardly any clears something of the hubs' size.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/labels/label_page.h"

namespace hubline {

class NearHubs {
 public:
  // Numbers the near end's bundles, and goes on from one query to the next.
  using Serial = uint32_t;

  void Reset(size_t hub_count);
  void Add(const LabelPage& page);

  // No journey to the hub has less of either, the walk included. If there is none, the duration is
  // above kLongestLabelDuration.
  Seconds LeastDuration(HubRank hub) const { return hubs_[hub].least_duration - zero_; }
  int FewestTransfers(HubRank hub) const { return hubs_[hub].fewest_transfers - zero_; }

  // The bundles of `far` that might make a journey within both limits. They last until the next
  // call.
  std::span<const Bundle* const> PickShared(const LabelPage& far, Seconds max_duration,
                                            int max_transfers);

  // All bundles of the query come after the first, and none after the second.
  Serial before() const { return before_; }
  Serial last() const { return last_; }

  // Calls `visit(page, bundle)` for the hub's bundles that come after `seen`, the latest first.
  template <typename Visit>
  void ForEachBundle(HubRank hub, Serial seen, const Visit& visit) const {
    for (Serial serial = hubs_[hub].newest; serial > seen;) {
      const Listing listing = listings_[serial - before_ - 1];
      const NearPage& page = pages_[listing.page];
      visit(page, page.bundles[serial - page.first]);
      serial = listing.older;
    }
  }

 private:
  // Each query's bounds count from a `zero_` that is so much lower than the last one's. Whatever
  // earlier queries left is then too large to matter.
  static constexpr int32_t kZeroStep = 1 << 17;
  static constexpr int32_t kHighestZero = 1 << 30;
  static_assert(kZeroStep > kLongestLabelDuration && kHighestZero % kZeroStep == 0);

  struct alignas(16) Hub {
    int32_t least_duration = kHighestZero;
    int32_t fewest_transfers = kHighestZero;
    Serial newest = 0;
  };

  struct Listing {
    Serial older = 0;  // The hub's bundle before.
    uint32_t page = 0;
  };

  struct NearPage : LabelPage {
    Serial first = 0;
  };

  int32_t zero_ = 0;
  Serial before_ = 0;
  Serial last_ = 0;
  std::vector<NearPage> pages_;
  std::vector<Hub> hubs_;

  // The sizes of these are only their room.
  std::vector<Listing> listings_;
  std::vector<const Bundle*> picked_;
};

}  // namespace hubline
