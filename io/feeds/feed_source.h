// One feed at its path or URL, to be read again whenever it changes. For one thread at a time.
#pragma once

#include <filesystem>
#include <memory>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/gtfs/load_feed.h"
#include "io/feeds/feed_location.h"
#include "io/fetch/fetcher.h"

namespace hubline {

inline constexpr absl::Duration kFeedDownloadTimeout = absl::Minutes(10);

// The most that --walk_radius_m takes, for the server and for `hubline validate`.
inline constexpr double kLongestWalkRadiusMeters = 2000;

class FeedSource {
 public:
  explicit FeedSource(FeedLocation location, absl::Duration timeout = kFeedDownloadTimeout);

  const FeedLocation& location() const { return location_; }

  // Whether the feed may have changed since the last call. Where it has not, this costs a look at
  // the files' sizes and times, or one conditional request.
  absl::StatusOr<bool> Refresh(const std::stop_token& stop = {});

  // Makes the next Refresh download the feed even if its host would call it unchanged.
  void ForgetLast();

  // Reads what the last Refresh saw. It fails if files have been written since, as half of a new
  // feed can look like a whole one.
  absl::StatusOr<LoadedFeed> Load(const LoadOptions& options) const;

  // The same for one file, whatever it holds.
  absl::StatusOr<std::string> ReadBytes(uint64_t most_bytes) const;

  // For a URL. SaveCopy writes the last download, unless it is saved already. FallBackOn reads such
  // a copy in place of a download, and returns whether there is one.
  absl::Status SaveCopy(const std::filesystem::path& file);
  bool FallBackOn(const std::filesystem::path& file);

  // The same failure, with a message that starts by naming this feed, as those of Load do.
  absl::Status Blame(const absl::Status& status) const;

 private:
  FeedLocation location_;
  std::unique_ptr<Fetcher> fetcher_;  // Only for a URL.

  // A URL's zip, which is read again when another feed changes; or else the stamp of the files.
  std::string seen_;
  bool saved_ = false;
};

}  // namespace hubline
