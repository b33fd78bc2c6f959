// Queries jump all over the labels, so with small pages each jump also misses the processor's table
// of pages. Large arrays therefore get a mapping of their own, on huge pages where Linux has them.
// That also hands the memory straight back when a slice is replaced.
#pragma once

#include <cstddef>

namespace hubline {

// Throws std::bad_alloc, as operator new does.
void* AllocateLabelMemory(size_t bytes);
void FreeLabelMemory(void* memory, size_t bytes);

template <typename T>
struct HugePageAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name.

  T* allocate(size_t count) { return static_cast<T*>(AllocateLabelMemory(count * sizeof(T))); }
  void deallocate(T* items, size_t count) { FreeLabelMemory(items, count * sizeof(T)); }

  friend bool operator==(HugePageAllocator, HugePageAllocator) = default;
};

}  // namespace hubline
