// The far bundles of a query whose hubs the near end has too, and the order in which to read them.
//
// Their heads bound how soon a journey through each can end. Those with the lowest bounds mostly
// hold a good journey, and then most of the others need not be read at all. They are handed out in
// batches, so that the waits for their entries overlap.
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
  Seconds least_end;  // Stays true as a profile's start moves on.
  Seconds least_duration;
  int fewest_transfers;
};

// Like NearHubs, it is kept from one query to the next.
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

  // Empty once none that is left can beat `best`. It lasts until the next call.
  std::span<Meeting* const> NextBatch(const BestJoins& best);

 private:
  std::vector<LabelPage> pages_;
  std::vector<size_t> starts_;  // Each open slice's first meeting, and one more for the end.
  Seconds lowest_ = 0;
  Seconds width_ = 0;  // Of the next batch's bounds, while no journey is known.
  size_t waiting_count_ = 0;

  // The sizes of these are only their room.
  std::vector<Meeting> meetings_;
  std::vector<Meeting*> waiting_;
  std::vector<Meeting*> batch_;
};

}  // namespace hubline
