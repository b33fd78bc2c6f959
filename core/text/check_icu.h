#pragma once

#include <unicode/utypes.h>

#include <new>

namespace hubline {

// With its data built in, and the names that we give it, ICU fails only for want of memory.
inline void CheckIcu(UErrorCode status) {
  if (U_FAILURE(status) != 0) throw std::bad_alloc();
}

}  // namespace hubline
