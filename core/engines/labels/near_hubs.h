// For each hub, the near end's bundles and lower bounds on reaching it, from bundle heads alone.
//
// One for each thread. It is reused between queries, and a reset rarely has to clear the hub array.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/labels/label_page.h"

namespace hubline {

class NearHubs {
 public:
  // A bundle's number. Numbering continues across queries, so old ones are recognised as stale.
  using Serial = uint32_t;

  void Reset(size_t hub_count);
  void Add(const LabelPage& page);

  // Lower bounds on a journey to the hub, the walk included. If there is none, the duration is
  // above kLongestLabelDuration.
  Seconds LeastDuration(HubRank hub) const { return hubs_[hub].least_duration - zero_; }
  int FewestTransfers(HubRank hub) const { return hubs_[hub].fewest_transfers - zero_; }

  // The bundles of `far` that might make a journey within both limits. They last until the next
  // call.
  std::span<const Bundle* const> PickShared(const LabelPage& far, Seconds max_duration,
                                            int max_transfers);

  size_t bundle_count() const { return last_ - before_; }

  // Calls `visit(page, bundle)` for the hub's bundles.
  template <typename Visit>
  void ForEachBundle(HubRank hub, const Visit& visit) const {
    for (Serial serial = hubs_[hub].newest; serial > before_;) {
      const Listing listing = listings_[serial - before_ - 1];
      const NearPage& page = pages_[listing.page];
      visit(page, page.bundles[serial - page.first]);
      serial = listing.older;
    }
  }

 private:
  // Bounds are stored relative to `zero_`, which drops by kZeroStep for each query. Values left by
  // earlier queries then read as too large, so they need no clearing.
  static constexpr int32_t kZeroStep = 1 << 17;
  static constexpr int32_t kHighestZero = 1 << 30;
  static_assert(kZeroStep > kLongestLabelDuration && kHighestZero % kZeroStep == 0);

  struct alignas(16) Hub {
    int32_t least_duration = kHighestZero;
    int32_t fewest_transfers = kHighestZero;
    Serial newest = 0;
  };

  struct Listing {
    Serial older = 0;  // The hub's previous bundle: a linked list.
    uint32_t page = 0;
  };

  struct NearPage : LabelPage {
    Serial first = 0;
  };

  int32_t zero_ = 0;
  Serial before_ = 0;  // This query's bundles have the serials after this, up to the next.
  Serial last_ = 0;
  std::vector<NearPage> pages_;
  std::vector<Hub> hubs_;

  // Scratch buffers that only grow, so size() is not the number in use.
  std::vector<Listing> listings_;
  std::vector<const Bundle*> picked_;
};

}  // namespace hubline
