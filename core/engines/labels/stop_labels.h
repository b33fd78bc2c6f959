// The in-labels and out-labels of all stops, in slices of time.
//
// Slices are immutable, so a copy is cheap and shares them. Which stretches of time the labels are
// right for is not recorded here; the planner keeps that with each version.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/engines/labels/label_kind.h"
#include "core/engines/labels/label_slice.h"
#include "core/feed/direction.h"
#include "core/feed/index.h"
#include "core/journey/spatial_order.h"

namespace hubline {

// The order of the hubs, and that which groups the stops. Both stay fixed under delays: any order
// gives right answers.
struct HubOrder {
  // `by_rank` holds each of the schedule's stops once.
  HubOrder(const Schedule& schedule, std::vector<StopIndex> by_rank);

  SpatialOrder nearby;
  std::vector<StopIndex> stops;
  IndexedVector<StopIndex, HubRank> ranks;
};

// A side is named by the direction that leads from a stop to its hubs.
inline constexpr Direction kOutLabels = Direction::kForward;
inline constexpr Direction kInLabels = Direction::kBackward;

class StopLabels {
 public:
  // With no entries.
  StopLabels(LabelKind kind, Seconds max_duration, std::shared_ptr<const HubOrder> hubs);

  LabelKind kind() const { return kind_; }
  Seconds max_duration() const { return max_duration_; }
  const HubOrder& hubs() const { return *hubs_; }
  size_t hub_count() const { return hubs_->stops.size(); }

  // Null if the slice has no entries.
  const LabelSlice* Slice(Direction side, int64_t number) const {
    const auto index = static_cast<size_t>(number - first_slice_);
    return index < slices_.size() ? slices_[index][static_cast<size_t>(side)].get() : nullptr;
  }

  void SetSlice(Direction side, int64_t number, std::shared_ptr<const LabelSlice> slice);

  // Drops the slices that lie wholly outside `interval`.
  void Trim(Interval interval);

  // As Trim, and also drops single entries outside it. Copies up to two slices on each side.
  void TrimClosely(Interval interval);

  // Calls `visit` with the pointer to each slice that has entries.
  template <typename Visit>
  void ForEachSlice(const Visit& visit) const {
    for (const SlicePair& pair : slices_) {
      for (const auto& slice : pair) {
        if (slice) visit(slice);
      }
    }
  }

  int64_t CountEntries() const;
  int64_t CountBytes() const;

 private:
  using SlicePair = std::array<std::shared_ptr<const LabelSlice>, 2>;

  LabelKind kind_;
  Seconds max_duration_;
  std::shared_ptr<const HubOrder> hubs_;
  int64_t first_slice_ = 0;
  std::vector<SlicePair> slices_;
};

}  // namespace hubline
