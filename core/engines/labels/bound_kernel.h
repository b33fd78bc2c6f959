// The inner loops of a query. They read a bundle's entries by the vector and ignore transfers,
// which gives a lower bound on when a journey through a hub can end.
#pragma once

#include <cstdint>
#include <span>

#include "core/engines/labels/label_page.h"
#include "core/engines/labels/meetings.h"
#include "core/engines/labels/near_hubs.h"

namespace hubline {

// How soon the near end can be at a hub.
struct NearReach {
  uint64_t walk = 0;  // The rest holds only for the walk through the labels that has this number.
  NearHubs::Serial seen = 0;  // The hub's bundles up to this one are counted in.
  Seconds time = kUnreached;
};

// In both, an entry's stop time is its bundle's front plus its offset xor `flip`, and `reaches`
// goes by hub.
struct BoundKernel {
  // Lowers each bundle's hub's time to the first hub time of a journey that leaves from `start`.
  void (*reach_hubs)(std::span<const OpenBundle> near, Seconds start, Seconds flip,
                     NearReach* reaches);

  // Sets the `least_end` of each bundle's meeting. It is far beyond any real time if there is none.
  void (*bound_ends)(std::span<const OpenBundle> far, Meeting* const* meetings, Seconds flip,
                     const NearReach* reaches);
};

// For the widest SIMD that this processor has.
BoundKernel ChooseBoundKernel();

}  // namespace hubline
