#include "core/feed/interval_set.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace hubline {
namespace {

std::vector<Interval> Stretches(const std::set<Time>& seconds) {
  std::vector<Interval> stretches;
  for (const Time second : seconds) {
    if (!seconds.contains(second - 1)) stretches.push_back({second, second});
    stretches.back().last = second;
  }
  return stretches;
}

TEST(IntervalSet, BehavesLikeASetOfSeconds) {
  std::mt19937_64 random(1);
  IntervalSet set;
  std::set<Time> model;
  for (int step = 0; step < 2000; ++step) {
    const auto first = static_cast<Time>(random() % 60);
    const Interval interval{first, first + static_cast<Time>(random() % 12) - 2};
    const bool add = random() % 2 == 0;
    add ? set.Add(interval) : set.Remove(interval);
    for (Time second = interval.first; second <= interval.last; ++second) {
      model.erase(second);
      if (add) model.insert(second);
    }
    ASSERT_EQ(set.intervals(), Stretches(model));
    const auto probe = static_cast<Time>(random() % 70);
    ASSERT_EQ(set.Around(probe).has_value(), model.contains(probe));
    ASSERT_TRUE(set.Around(probe).value_or(Interval{probe, probe}).Contains(probe));
  }
}

}  // namespace
}  // namespace hubline
