// A set of whole seconds, kept as intervals.
#pragma once

#include <optional>
#include <vector>

#include "core/feed/time.h"

namespace hubline {

class IntervalSet {
 public:
  IntervalSet() = default;
  explicit IntervalSet(Interval interval) { Add(interval); }

  // An interval that ends before it starts is empty, and changes nothing.
  void Add(Interval interval);
  void Add(const IntervalSet& other);
  void Remove(Interval interval);
  void Remove(const IntervalSet& other);

  // The longest unbroken stretch that holds `time`.
  std::optional<Interval> Around(Time time) const;

  // In order, with a gap of at least a second between neighbours.
  const std::vector<Interval>& intervals() const { return intervals_; }
  bool empty() const { return intervals_.empty(); }

 private:
  std::vector<Interval> intervals_;
};

}  // namespace hubline
