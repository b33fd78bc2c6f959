// Reads a GTFS schedule. docs/feeds.md lists the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/feed/feed.h"
#include "core/gtfs/feed_report.h"

namespace hubline {

// Past any of these a feed is refused, but shapes are only left out. Files that are not read do not
// count.
struct FeedLimits {
  uint64_t max_file_bytes = uint64_t{4} << 30;   // Of one table, unpacked.
  uint64_t max_total_bytes = uint64_t{6} << 30;  // Of all tables, unpacked.
  // Of one table. stop_times.txt and calendar_dates.txt may have ten times as many, and
  // shapes.txt twice.
  int64_t max_rows = 20'000'000;
  int64_t max_pathway_steps = 50'000'000;   // Pathways followed, from all platforms together.
  int64_t max_block_steps = 1'000'000'000;  // Comparisons of dates, to link blocks.
  uint64_t max_shape_bytes = uint64_t{1} << 30;
  int64_t max_shape_steps = 10'000'000'000;  // Stops times points, of all cuts together.
};

// How the report names a ride that may be drawn far longer than it is.
inline constexpr char kDetourReason[] = "shape kept: a hop is over three times its straight line";

struct LoadOptions {
  FeedLimits limits;
  bool link_blocks = false;  // Passengers may stay seated between the trips of one block_id.
  size_t examples_per_group = FeedReport::kExamplesPerGroup;
};

struct LoadedFeed {
  Feed feed;  // Keeps every rule stated in feed.h, and has a trip that runs on some date.
  FeedReport report;
};

// Drops and reports the smallest unit that is broken, and fails only if the feed is unusable. The
// error is one line that names the path.
absl::StatusOr<LoadedFeed> LoadFeed(const std::filesystem::path& zip_or_folder,
                                    const LoadOptions& options = {});

// The same for a zip in memory, such as a download. Errors show `name_for_errors` in place of a
// path, so it must hold no secret.
absl::StatusOr<LoadedFeed> LoadFeedFromZipBytes(std::string bytes, std::string_view name_for_errors,
                                                const LoadOptions& options = {});

}  // namespace hubline
