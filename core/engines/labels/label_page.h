// The labels as a query reads them. Its times are progress: seconds from the time asked, negated
// for arrive-by. The "near" end is the one at that time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/labels/group_walks.h"
#include "core/engines/labels/label_slice.h"

namespace hubline {

// One group's bundles in one slice.
struct LabelPage {
  std::span<const Bundle> bundles;
  const LabelEntry* entries = nullptr;
  const uint8_t* members = nullptr;
  const GroupWalks* group = nullptr;
  Seconds front = 0;  // The slice's edge nearest to the time asked.
  Seconds walk = 0;   // The least of the group's.
};

// A bundle, and the offsets between which its entries could still win.
struct OpenBundle {
  // Where those begin, if the entries are spread evenly.
  uint32_t Guess() const {
    const auto place = static_cast<uint32_t>(uint64_t{count} * first_offset / kSliceLength);
    return place - std::min(place, 2U);
  }

  const LabelPage* page;
  const Bundle* head;
  uint32_t count;
  uint32_t meeting;  // Its place in the batch.
  Seconds first_offset;
  Seconds last_offset;
  // For a near bundle, how soon it leads to the hub. For a far one, how soon the near end can be
  // there, and then its least end.
  Seconds time;

  const LabelEntry* entries() const { return page->entries + head->first_entry(); }
  const uint8_t* members() const { return page->members + head->first_entry(); }
};

// Grows a scratch buffer to `count` items plus a spare, which branch-free loops write past the end.
template <typename T>
T* RoomFor(std::vector<T>& items, size_t count) {
  if (items.size() <= count) items.resize(2 * count + 1);
  return items.data();
}

}  // namespace hubline
