#pragma once

#include <utility>
#include <vector>

#include "core/feed/streets.h"

namespace hubline {

// A square or a platform, as the positions in Streets::streets of its outlines, those of holes too.
struct OpenSpace {
  Street like;  // Its name and passage.
  std::vector<size_t> outlines;
};

// Adds a straight street between each two entries of a space that can see each other across it.
// One that is very intricate keeps only its outline.
void CrossOpenSpaces(const std::vector<OpenSpace>& spaces, Streets& streets);

}  // namespace hubline
