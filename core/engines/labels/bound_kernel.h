// The SIMD inner loops of a query. They ignore transfers, so they give a lower bound on when a
// journey through a hub can end.
#pragma once

#include <cstdint>
#include <span>

#include "core/engines/labels/label_page.h"
#include "core/engines/labels/meetings.h"
#include "core/engines/labels/near_hubs.h"

namespace hubline {

// How soon the near end can be at a hub.
struct NearReach {
  uint64_t walk = 0;          // The pass over the labels that set the other fields.
  NearHubs::Serial seen = 0;  // `time` includes the hub's bundles up to this one.
  Seconds time = kUnreached;
};

// An entry's stop time is bundle.front + (offset ^ flip), where `flip` mirrors offsets for
// arrive-by. `reaches` is indexed by hub.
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
