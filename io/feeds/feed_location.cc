#include "io/feeds/feed_location.h"

#include <filesystem>
#include <optional>
#include <regex>
#include <set>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/gtfs/merge_feeds.h"
#include "core/text/printable.h"
#include "io/fetch/fetcher.h"
#include "io/fetch/url.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kAfterScheme = "://";

// A long word of letters and digits, or a UUID.
bool LooksLikeKey(const std::string& text) {
  static const std::regex key(
      "[A-Za-z0-9]{24}|(?=[A-Za-z0-9]{16})(?=[A-Za-z]*[0-9])(?=[0-9]*[A-Za-z])|[-0-9a-fA-F]{32}");
  return std::regex_search(text, key);
}

std::string StemOf(fs::path path) {
  if (!path.has_filename()) path = path.parent_path();
  return Printable(path.stem().string());
}

std::string DefaultName(const std::string& path_or_url) {
  if (!IsUrl(path_or_url)) {
    std::error_code ignored;  // Without a working folder, reading the feed fails and says so.
    return StemOf(fs::absolute(path_or_url, ignored).lexically_normal());
  }
  const std::optional<Url> url = Url::Parse(path_or_url);
  if (!url) return "feed";
  const std::string stem = StemOf(url->path());
  return stem.empty() || LooksLikeKey(stem) ? StemOf(url->host()) : stem;
}

}  // namespace

std::string FeedLocation::Shown() const { return Printable(WithoutSecrets(path_or_url)); }

absl::StatusOr<FeedLocation> ParseFeedLocation(std::string_view text) {
  FeedLocation feed;
  if (const size_t equals = text.find('=');
      equals != std::string_view::npos && CheckFeedName(text.substr(0, equals)).ok()) {
    feed.name = text.substr(0, equals);
    text.remove_prefix(equals + 1);
  }
  // Taken for a path, a URL of another kind or after a bad name would be logged with its secrets.
  if (text.empty() || (!IsUrl(text) && text.find(kAfterScheme) != std::string_view::npos)) {
    return absl::InvalidArgumentError(kFeedLocationForm);
  }
  feed.path_or_url = text;
  if (feed.name.empty()) feed.name = DefaultName(feed.path_or_url);
  return feed;
}

absl::Status CheckFeedNames(std::span<const FeedLocation> feeds) {
  if (feeds.size() < 2) return absl::OkStatus();
  std::set<std::string> names;
  for (const FeedLocation& feed : feeds) {
    const bool fit = CheckFeedName(feed.name).ok();
    if (fit && names.insert(feed.name).second) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("the name ", Quote(feed.name), " of ", feed.Shown(),
                     fit ? " is another feed's too" : " is not 1 to 64 letters, digits, - and _",
                     "; give one as in --gtfs=NAME=PATH_OR_URL"));
  }
  return absl::OkStatus();
}

std::string HideUrls(std::string message) {
  for (size_t at = message.find(kAfterScheme); at != std::string::npos;
       at = message.find(kAfterScheme, at)) {
    at += kAfterScheme.size();
    message.replace(at, message.find(' ', at) - at, "...");
  }
  return message;
}

}  // namespace hubline
