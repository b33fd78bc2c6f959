// Joins the feeds of several publishers into one.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/feed/feed.h"

namespace hubline {

struct NamedFeed {
  std::string name;
  Feed feed;  // Not itself the result of a merge.
};

// A name is 1 to 64 ASCII letters, digits, hyphens and underscores.
absl::Status CheckFeedName(std::string_view name);

// One feed comes back with its ids bare, and its name is not looked at. Of several, every id
// becomes name:id, each agency and stop keeps its time zone, and Feed::parts lists them in order.
// Fails if there is no feed, or a name is repeated or fails CheckFeedName.
absl::StatusOr<Feed> MergeFeeds(std::vector<NamedFeed> feeds);

}  // namespace hubline
