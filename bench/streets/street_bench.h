#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "bench/common/figures.h"
#include "core/feed/feed.h"

namespace hubline {

// Times the import of a map and the finding of a question's stops, on `feed` with the file `osm`.
// Without one it takes the feed's own streets, and times no import. It also imports generated maps
// of `blocks` by `blocks`, and of ten times the size. Fails if the two ways to find stops disagree.
absl::StatusOr<Figures> RunStreetBench(Feed feed, const std::string& osm, int blocks);

}  // namespace hubline
