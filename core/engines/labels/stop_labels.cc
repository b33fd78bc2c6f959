#include "core/engines/labels/stop_labels.h"

#include <algorithm>
#include <utility>

namespace hubline {
namespace {

// `slice` without the entries whose stop times lie outside `interval`.
std::shared_ptr<const LabelSlice> Clipped(std::shared_ptr<const LabelSlice> slice, int64_t number,
                                          Interval interval) {
  const Time start = SliceStart(number);
  for (const Interval outside : {Interval{0, interval.first - 1 - start},
                                 Interval{interval.last + 1 - start, kSliceLength - 1}}) {
    if (slice == nullptr || outside.last < outside.first) continue;
    const auto is_outside = [&](LabelEntry entry) { return outside.Contains(entry.offset()); };
    if (std::ranges::any_of(std::span(slice->entries).first(slice->entry_count()), is_outside)) {
      slice = ReplaceEntries(*slice, {outside}, nullptr);
    }
  }
  return slice;
}

}  // namespace

HubOrder::HubOrder(const Schedule& schedule, std::vector<StopIndex> by_rank)
    : nearby(schedule), stops(std::move(by_rank)), ranks(stops.size()) {
  for (HubRank rank = 0; rank < stops.size(); ++rank) ranks[stops[rank]] = rank;
}

StopLabels::StopLabels(LabelKind kind, Seconds max_duration, std::shared_ptr<const HubOrder> hubs)
    : kind_(kind), max_duration_(max_duration), hubs_(std::move(hubs)) {}

void StopLabels::SetSlice(Direction side, int64_t number, std::shared_ptr<const LabelSlice> slice) {
  if (slices_.empty()) first_slice_ = number;
  if (number < first_slice_) {
    slices_.insert(slices_.begin(), first_slice_ - number, {});
    first_slice_ = number;
  }
  const auto index = static_cast<size_t>(number - first_slice_);
  if (index >= slices_.size()) slices_.resize(index + 1);
  slices_[index][static_cast<size_t>(side)] = std::move(slice);
}

void StopLabels::Trim(Interval interval) {
  const auto clamped = [&](int64_t number) {
    return std::clamp<int64_t>(number - first_slice_, 0, std::ssize(slices_));
  };
  slices_.resize(clamped(SliceNumber(interval.last) + 1));
  const int64_t dropped = clamped(SliceNumber(interval.first));
  slices_.erase(slices_.begin(), slices_.begin() + dropped);
  first_slice_ += dropped;
}

void StopLabels::TrimClosely(Interval interval) {
  if (interval.last < interval.first) slices_.clear();
  Trim(interval);
  if (slices_.empty()) return;
  for (const size_t index : {size_t{0}, slices_.size() - 1}) {
    for (auto& slice : slices_[index]) {
      if (slice) slice = Clipped(slice, first_slice_ + static_cast<int64_t>(index), interval);
    }
  }
}

int64_t StopLabels::CountEntries() const {
  size_t count = 0;
  ForEachSlice([&](const auto& slice) { count += slice->entry_count(); });
  return static_cast<int64_t>(count);
}

int64_t StopLabels::CountBytes() const {
  size_t bytes = 0;
  ForEachSlice([&](const auto& slice) { bytes += slice->CountBytes(); });
  return static_cast<int64_t>(bytes);
}

}  // namespace hubline
