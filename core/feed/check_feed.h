#pragma once

#include "absl/status/status.h"
#include "core/feed/feed.h"

namespace hubline {

// Whether `feed` keeps the rules stated in feed.h, which everything after it relies on.
absl::Status CheckFeed(const Feed& feed);

}  // namespace hubline
