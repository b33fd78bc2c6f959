// The SIMD inner loops of a query. They ignore transfers, so they give a lower bound on when a
// journey through a hub can end.
#pragma once

#include <cstdint>
#include <span>

#include "core/engines/labels/label_page.h"

namespace hubline {

// An entry's stop time is its page's front + (offset ^ flip), where `flip` mirrors offsets for
// arrive-by. Both functions set each bundle's `time`: far beyond any real one if there is none.
struct BoundKernel {
  void (*reach_hubs)(std::span<OpenBundle> near, Seconds start, Seconds flip);
  void (*bound_ends)(std::span<OpenBundle> far, Seconds flip);
};

// For the widest SIMD that this processor has.
BoundKernel ChooseBoundKernel();

}  // namespace hubline
