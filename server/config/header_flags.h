// The flags that say something about one of several feeds or sources, as NAME=VALUE.
#pragma once

#include <span>
#include <string>

#include "absl/status/status.h"
#include "io/feeds/feed_location.h"

namespace hubline {

// Takes NAME= off the front of `text`, and gives that location. A lone one needs no name. Null if
// there is none such.
FeedLocation* TakeLocationName(std::string& text, std::span<FeedLocation* const> locations);

// Reads the values of `flag` + "_header" into the locations that `flag` gave. Each is one header,
// or @FILE with one on each line. An error repeats no header.
absl::Status ReadHeaderFlags(const std::string& flag, std::span<const std::string> values,
                             std::span<FeedLocation* const> locations);

}  // namespace hubline
