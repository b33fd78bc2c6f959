#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace hubline {

// Calls `work(item, thread)` for each item below `count`, lowest first, with `thread` below
// `threads`. The caller is thread 0, and the others inherit its priority. If memory runs out on
// any of them, the caller gets the exception once all have ended.
template <typename Work>
void ParallelFor(int count, int threads, const Work& work) {
  std::atomic<int> next = 0;
  const auto take_items = [&](int thread) {
    for (int item = next++; item < count; item = next++) work(item, thread);
  };
  std::vector<std::future<void>> others;
  for (int thread = 1; thread < std::min(threads, count); ++thread) {
    others.push_back(std::async(std::launch::async, take_items, thread));
  }
  take_items(0);
  for (std::future<void>& other : others) other.get();
}

}  // namespace hubline
