// Queries read labels and guides at random, so with small pages most reads miss the TLB. Large
// arrays therefore get their own mapping, on huge pages where Linux has them. That also returns the
// memory at once when one is replaced.
#pragma once

#include <cstddef>

namespace hubline {

// Throws std::bad_alloc, as operator new does.
void* AllocateLargeArray(size_t bytes);
void FreeLargeArray(void* memory, size_t bytes);

template <typename T>
struct HugePageAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name.

  T* allocate(size_t count) { return static_cast<T*>(AllocateLargeArray(count * sizeof(T))); }
  void deallocate(T* items, size_t count) { FreeLargeArray(items, count * sizeof(T)); }

  friend bool operator==(HugePageAllocator, HugePageAllocator) = default;
};

}  // namespace hubline
