// A query's candidates: the hubs that its two ends share, slice by slice, in the order to read.
//
// The bundles' heads give a lower bound on the journeys through a hub. Reading the lowest first
// usually finds a journey that prunes the rest. They come in batches, so that their cache misses
// overlap.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/labels/best_joins.h"
#include "core/engines/labels/near_hubs.h"

namespace hubline {

// A hub with its far bundles of one slice, and lower bounds on the journeys through them.
struct Meeting {
  bool CanBeat(const BestJoins& best) const {
    return least_end <= best.LatestEnd(fewest_transfers);
  }

  HubRank hub;
  uint32_t newest;       // Its bundles are a linked list.
  Seconds far_duration;  // These two are for the part from the hub on, the walk included.
  int far_transfers;
  // Begin sets the rest.
  Seconds order;  // The bound that the durations alone give.
  Seconds least_end;
  int fewest_transfers;
};

// Reused from one query to the next, so that none allocates.
class Meetings {
 public:
  void Reset(size_t hub_count);

  // Slices are opened in order, and Add adds to the last.
  int open_slices() const { return static_cast<int>(starts_.size()) - 1; }
  void OpenSlice() { starts_.push_back(starts_.back()); }
  void Add(const LabelPage& page, std::span<const Bundle* const> bundles);

  size_t bundle_count() const { return listed_; }

  // Calls `visit(page, bundle)`.
  template <typename Visit>
  void ForEachBundle(const Meeting& meeting, const Visit& visit) const {
    for (uint32_t next = meeting.newest; next != kNoListing; next = listings_[next].older) {
      visit(pages_[listings_[next].page], *listings_[next].bundle);
    }
  }

  // Starts to hand out a slice's meetings, for journeys that leave from `start` and end within
  // `ends`. Returns the lowest bound among them.
  Seconds Begin(int slice, Seconds start, Interval ends, const NearHubs& near);

  // Empty once no remaining meeting can beat `best`. Valid until the next call.
  std::span<Meeting* const> NextBatch(const BestJoins& best);

 private:
  static constexpr uint32_t kNoListing = ~uint32_t{0};

  struct Listing {
    const Bundle* bundle;
    uint32_t page;
    uint32_t older;
  };

  std::vector<LabelPage> pages_;
  std::vector<uint32_t> starts_;  // Each open slice's first meeting, and one more for the end.
  uint32_t listed_ = 0;
  Seconds lowest_ = 0;
  Seconds width_ = 0;  // The next batch takes bounds up to `lowest_` plus this.
  size_t waiting_count_ = 0;

  // Scratch buffers that only grow, so size() is not the number in use.
  std::vector<uint32_t> places_;  // By hub: its meeting in the last slice, if that is for this hub.
  std::vector<Listing> listings_;
  std::vector<Meeting> meetings_;
  std::vector<Meeting*> waiting_;
  std::vector<Meeting*> batch_;
};

}  // namespace hubline
