#include "server/config/state_dir.h"

#include <pwd.h>
#include <unistd.h>
#include <zlib.h>

#include <cstdlib>
#include <set>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "io/fetch/fetcher.h"
#include "io/fetch/url.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;

// What an earlier release stored must be found again, so this can never change.
std::string ShortHash(const std::string& text) {
  const auto* const bytes = reinterpret_cast<const Bytef*>(text.data());
  return absl::StrCat(absl::Hex(crc32_z(0, bytes, text.size()), absl::kZeroPad8));
}

fs::path PathIn(const char* variable) {
  const char* const value = std::getenv(variable);
  return value != nullptr && *value == '/' ? value : "";
}

fs::path PlatformStateFolder() {
  if (fs::path of_systemd = PathIn("STATE_DIRECTORY"); !of_systemd.empty()) return of_systemd;
  if (const fs::path home = PathIn("XDG_STATE_HOME"); !home.empty()) return home / "hubline";
  fs::path home = PathIn("HOME");
  if (const passwd* user = home.empty() ? getpwuid(geteuid()) : nullptr) home = user->pw_dir;
  return home.empty() ? "/var/lib/hubline" : home / ".local/state/hubline";
}

// Without a URL's credentials and query, so that a new key there does not lose the state.
std::string IdentityOf(const FeedLocation& feed) {
  const auto url = IsUrl(feed.path_or_url) ? Url::Parse(feed.path_or_url) : std::nullopt;
  if (url) return url->WithoutSecrets() + url->path();
  std::error_code ignored;
  return (fs::absolute(feed.path_or_url, ignored) / "").lexically_normal();
}

}  // namespace

fs::path StateDir::CopyOf(const FeedLocation& feed) const {
  if (path.empty() || !IsUrl(feed.path_or_url)) return {};
  return path / absl::StrCat(feed.kind, "-", ShortHash(feed.path_or_url),
                             feed.kind == std::string("map") ? ".osm.pbf" : ".zip");
}

StateDir AutomaticStateDir(std::span<const FeedLocation> feeds, int port) {
  std::set<std::string> identities;
  for (const FeedLocation& feed : feeds) identities.insert(IdentityOf(feed));
  return {PlatformStateFolder() / ShortHash(absl::StrJoin(identities, "\n")),
          absl::StrCat("port-", port)};
}

}  // namespace hubline
