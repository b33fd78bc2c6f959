#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

namespace hubline {

// A stable sort by an integer key. Its cost grows with the range of the keys.
template <typename T, typename Key>
void RadixSort(std::vector<T>& items, const Key& key) {
  constexpr int kDigitBits = 10;
  constexpr size_t kDigits = size_t{1} << kDigitBits;
  if (items.empty()) return;
  const auto [lowest, highest] = std::ranges::minmax(items, {}, key);
  const int64_t least = key(lowest);
  const int64_t range = key(highest) - least;
  std::vector<T> sorted(items.size());
  for (int shift = 0; (range >> shift) != 0; shift += kDigitBits) {
    const auto digit = [&](const T& item) { return (key(item) - least) >> shift & (kDigits - 1); };
    std::array<uint32_t, kDigits> starts{};
    for (const T& item : items) ++starts[digit(item)];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const T& item : items) sorted[starts[digit(item)]++] = item;
    items.swap(sorted);
  }
}

}  // namespace hubline
