// Queries read a few kilobytes scattered over hundreds of megabytes, so without prefetching they
// would mostly wait on cache misses, one after another.
#pragma once

#include <cstddef>
#include <span>

namespace hubline {

inline void Prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // GCC drops a call that does nothing but prefetch.
}

template <typename T>
void PrefetchAll(std::span<const T> items) {
  constexpr size_t kCacheLine = 64;
  const auto* const bytes = reinterpret_cast<const char*>(items.data());
  for (size_t i = 0; i < items.size_bytes(); i += kCacheLine) Prefetch(bytes + i);
  if (!items.empty()) Prefetch(&items.back());
}

}  // namespace hubline
