// A query's candidates: the far end's bundles whose hub the near end has too, in the order to read.
//
// A bundle's head gives a lower bound on the journeys through it. Reading the lowest first usually
// finds a journey that prunes the rest. They come in batches, so that their cache misses overlap.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/labels/best_joins.h"
#include "core/engines/labels/label_page.h"
#include "core/engines/labels/near_hubs.h"

namespace hubline {

// A far bundle, and lower bounds on the journeys through it.
struct Meeting {
  bool CanBeat(const BestJoins& best) const {
    return least_end <= best.LatestEnd(fewest_transfers);
  }

  const Bundle* bundle;
  uint32_t page;
  Seconds least_end;  // Remains a lower bound as a profile's start advances.
  Seconds least_duration;
  int fewest_transfers;
};

// Reused from one query to the next, so that none allocates.
class Meetings {
 public:
  void Reset();

  // Slices are opened in order, and Add adds to the last.
  int open_slices() const { return static_cast<int>(starts_.size()) - 1; }
  void OpenSlice() { starts_.push_back(starts_.back()); }
  void Add(const LabelPage& page, std::span<const Bundle* const> bundles, const NearHubs& near);

  const LabelPage& PageOf(const Meeting& meeting) const { return pages_[meeting.page]; }

  // Starts to hand out a slice's meetings, for journeys that leave from `start` and end within
  // `ends`. Returns the lowest bound among them.
  Seconds Begin(int slice, Seconds start, Interval ends, const BestJoins& best);

  // Empty once no remaining meeting can beat `best`. Valid until the next call.
  std::span<Meeting* const> NextBatch(const BestJoins& best);

 private:
  std::vector<LabelPage> pages_;
  std::vector<size_t> starts_;  // Each open slice's first meeting, and one more for the end.
  Seconds lowest_ = 0;
  Seconds width_ = 0;  // The next batch takes bounds up to `lowest_` plus this.
  size_t waiting_count_ = 0;

  // Scratch buffers that only grow, so size() is not the number in use.
  std::vector<Meeting> meetings_;
  std::vector<Meeting*> waiting_;
  std::vector<Meeting*> batch_;
};

}  // namespace hubline
