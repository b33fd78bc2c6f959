// The flags that say something about one of several feeds or sources, as NAME=VALUE.
#pragma once

#include <span>
#include <string>

#include "absl/status/status.h"
#include "io/feeds/feed_location.h"

namespace hubline {

// Removes NAME= from the front of `text`, and returns the location of that name, or null. If there
// is only one location, the name may be left out.
FeedLocation* TakeLocationName(std::string& text, std::span<FeedLocation* const> locations);

// Reads the values of `flag` + "_header" into the locations that `flag` gave. Each is one header,
// or @FILE with one on each line. An error repeats no header.
absl::Status ReadHeaderFlags(const std::string& flag, std::span<const std::string> values,
                             std::span<FeedLocation* const> locations);

}  // namespace hubline
