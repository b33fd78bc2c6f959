// Where a server keeps what must outlast it.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "io/feeds/feed_location.h"

namespace hubline {

struct StateDir {
  std::filesystem::path path;  // Empty means that nothing is stored.

  // Only in an automatic one, which all servers of the same feeds share: the folder in it that has
  // this server's delay log.
  std::string log_folder;

  // Where the last good copy of a URL's feed is. Empty if there is no such place.
  std::filesystem::path CopyOf(const FeedLocation& feed) const;
};

// In the platform's folder for state, and named for the feeds and the port.
StateDir AutomaticStateDir(std::span<const FeedLocation> feeds, int port);

}  // namespace hubline
