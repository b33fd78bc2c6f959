// Where a feed is, and what it is called, as the command line gives them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace hubline {

struct FeedLocation {
  std::string name;
  std::string path_or_url;           // May hold a secret, so show only Shown().
  std::vector<std::string> headers;  // For a URL. Secret.
  const char* kind = "feed";         // For messages. A street map is fetched as a feed is.

  // Printable, and without a URL's secrets.
  std::string Shown() const;
};

// Completes "... must be".
inline constexpr char kFeedLocationForm[] =
    "the path of a GTFS zip or folder, or an http(s) URL, perhaps after NAME= with a name of "
    "letters, digits, - and _";

// Reads [NAME=]PATH_OR_URL. The name defaults to the file's stem, or the host if the stem looks
// like an API key; CheckFeedNames may refuse such a default. The error's message is
// kFeedLocationForm.
absl::StatusOr<FeedLocation> ParseFeedLocation(std::string_view text);

// Whether the names can keep the ids of these feeds apart. A lone feed may have any.
absl::Status CheckFeedNames(std::span<const FeedLocation> feeds);

// Cuts each URL off after its scheme. For a parser's message, which may repeat any argument.
std::string HideUrls(std::string message);

}  // namespace hubline
