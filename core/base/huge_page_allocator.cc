#include "core/base/huge_page_allocator.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <new>

namespace hubline {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
constexpr std::align_val_t kCacheLine{64};

size_t WholePages(size_t bytes) {
  const auto page = static_cast<size_t>(getpagesize());
  return (bytes + page - 1) / page * page;
}

}  // namespace

void* AllocateLargeArray(size_t bytes) {
  if (bytes < kHugePage) return ::operator new(bytes, kCacheLine);
  // Huge pages need an aligned start, so map one more and cut off both ends.
  const size_t length = WholePages(bytes);
  void* mapped =
      mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const size_t skipped = -reinterpret_cast<uintptr_t>(mapped) % kHugePage;
  char* start = static_cast<char*>(mapped) + skipped;
  if (skipped > 0) munmap(mapped, skipped);
  munmap(start + length, kHugePage - skipped);
  madvise(start, length, MADV_HUGEPAGE);  // Only a hint: small pages work too.
  return start;
}

void FreeLargeArray(void* memory, size_t bytes) {
  if (bytes < kHugePage) {
    ::operator delete(memory, kCacheLine);
  } else {
    munmap(memory, WholePages(bytes));
  }
}

}  // namespace hubline
