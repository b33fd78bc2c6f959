#include "core/feed/interval_set.h"

#include <algorithm>

namespace hubline {

void IntervalSet::Add(Interval interval) {
  if (interval.last < interval.first) return;
  const auto from = std::ranges::lower_bound(intervals_, interval.first - 1, {}, &Interval::last);
  const auto to = std::ranges::upper_bound(intervals_, interval.last + 1, {}, &Interval::first);
  if (from != to) {
    interval = {std::min(interval.first, from->first), std::max(interval.last, (to - 1)->last)};
  }
  intervals_.insert(intervals_.erase(from, to), interval);
}

void IntervalSet::Add(const IntervalSet& other) {
  for (const Interval& interval : other.intervals_) Add(interval);
}

void IntervalSet::Remove(Interval interval) {
  if (interval.last < interval.first) return;
  const auto from = std::ranges::lower_bound(intervals_, interval.first, {}, &Interval::last);
  const auto to = std::ranges::upper_bound(intervals_, interval.last, {}, &Interval::first);
  if (from == to) return;
  const Interval before{from->first, interval.first - 1};
  const Interval after{interval.last + 1, (to - 1)->last};
  intervals_.erase(from, to);
  Add(before);
  Add(after);
}

void IntervalSet::Remove(const IntervalSet& other) {
  for (const Interval& interval : other.intervals_) Remove(interval);
}

std::optional<Interval> IntervalSet::Around(Time time) const {
  const auto found = std::ranges::lower_bound(intervals_, time, {}, &Interval::last);
  if (found == intervals_.end() || found->first > time) return std::nullopt;
  return *found;
}

}  // namespace hubline
