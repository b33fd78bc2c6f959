// The entries that a sweep finds, and how they become slices of labels.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/engines/labels/stop_labels.h"

namespace hubline {

// Which entries of one side a sweep replaces: those whose two times overlap `interval`.
struct Replacement {
  Direction side = kInLabels;
  Interval interval;
  Seconds max_duration = 0;

  // Holds the stop time of each of them.
  Interval StopTimes() const {
    return side == kInLabels ? Interval{interval.first, interval.last + max_duration}
                             : Interval{interval.first - max_duration, interval.last};
  }
};

struct Find {
  Ordinal stop;
  LabelEntry entry;
};

// One thread's arena for found entries. It is freed all at once.
class FindStore {
 public:
  std::span<Find> NewChunk();

 private:
  struct Release {
    size_t count;
    void operator()(Find* finds) const { HugePageAllocator<Find>().deallocate(finds, count); }
  };

  std::vector<std::unique_ptr<Find, Release>> areas_;
  std::span<Find> unused_;
};

// Finds of one hub and slice, in the order of the sweep.
struct FindSpan {
  int64_t slice = 0;
  std::span<const Find> finds;
};

// By hub. Each has its spans in the order of the sweep, and is written by one thread.
using FoundEntries = std::vector<std::vector<FindSpan>>;

// Slice `number` of the new labels: the entries of `old` that are not replaced, and those found.
// Null if that is none.
std::shared_ptr<const LabelSlice> MergeSlice(const StopLabels& old, const Replacement& replacement,
                                             const FoundEntries& found, int64_t number);

}  // namespace hubline
