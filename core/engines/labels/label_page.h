// The labels as a query reads them. Its times are progress: seconds from the time asked, negated
// for arrive-by. The "near" end is the one at that time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/labels/label_slice.h"
#include "core/walk/place.h"

namespace hubline {

// Infinity, small enough not to overflow in sums. A single bit, so that SIMD code can OR it in.
inline constexpr Seconds kUnreached = Seconds{1} << 28;

// One stop's bundles in one slice.
struct LabelPage {
  std::span<const Bundle> bundles;
  const LabelEntry* entries = nullptr;
  const Access* access = nullptr;
  Seconds front = 0;  // The slice's edge nearest to the time asked.
  Seconds walk = 0;   // That of `access`.
};

// All that it takes to read one bundle's entries.
struct OpenBundle {
  const LabelEntry* entries;
  uint32_t count;
  HubRank hub;
  Seconds front;
  Seconds walk;
};

inline OpenBundle Open(const LabelPage& page, const Bundle& bundle) {
  return {page.entries + bundle.first_entry(), (&bundle)[1].first_entry() - bundle.first_entry(),
          bundle.hub(), page.front, page.walk};
}

// Grows a scratch buffer to `count` items plus a spare, which branch-free loops write past the end.
template <typename T>
T* RoomFor(std::vector<T>& items, size_t count) {
  if (items.size() <= count) items.resize(2 * count + 1);
  return items.data();
}

}  // namespace hubline
