#pragma once

#include <filesystem>

#include "absl/status/status.h"
#include "core/feed/feed.h"

namespace hubline {

// Writes as much of a feed as the demo city uses: its agencies, stops, routes, weekly services and
// trips with their calls.
absl::Status WriteGtfsZip(const Feed& feed, const std::filesystem::path& path);

}  // namespace hubline
