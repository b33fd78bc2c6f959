// The labels as a query reads them. Its times are progress: seconds from the time asked, negated
// for arrive-by. The "near" end is the one at that time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/labels/label_slice.h"
#include "core/walk/place.h"

namespace hubline {

// Far beyond any real time, yet safe to add a few to. It is one bit, so that it can be or-ed in.
inline constexpr Seconds kUnreached = Seconds{1} << 28;

// One stop's bundles in one slice.
struct LabelPage {
  std::span<const Bundle> bundles;
  const LabelEntry* entries = nullptr;
  const Access* access = nullptr;
  Seconds front = 0;  // The least progress in the slice.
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

// For hot loops, which write one item ahead and then keep it or not.
template <typename T>
T* RoomFor(std::vector<T>& items, size_t count) {
  if (items.size() <= count) items.resize(2 * count + 1);
  return items.data();
}

}  // namespace hubline
