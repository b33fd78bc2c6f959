#include "io/feeds/feed_source.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <optional>
#include <random>
#include <set>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/read_file.h"
#include "core/gtfs/file_names.h"
#include "core/gtfs/folder_files.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;

constexpr uint64_t kMostDownloadBytes = uint64_t{2} << 30;

// Copies can keep a file's modification time, but not the time of its last change of status.
std::string StampOfFile(const fs::path& path) {
  struct stat file = {};
  if (stat(path.c_str(), &file) != 0) return "absent";
  return absl::StrCat(path.string(), " ", file.st_ino, " ", file.st_size, " ", file.st_ctim.tv_sec,
                      ".", file.st_ctim.tv_nsec);
}

// Text that differs once the zip, or any table or zip of the folder, has been written or replaced.
std::string StampOf(const fs::path& zip_or_folder) {
  std::error_code ignored;
  if (!fs::is_directory(zip_or_folder, ignored)) return StampOfFile(zip_or_folder);
  const absl::StatusOr<std::vector<ArchiveFile>> files = ListFolder(zip_or_folder);
  if (!files.ok()) return "unreadable";  // Reading the feed names the error.
  const bool unpacked = std::ranges::any_of(*files, MarksFeed, &ArchiveFile::path);
  std::set<std::string> stamps;
  for (const ArchiveFile& file : *files) {
    if (unpacked ? IsTableFile(file.path) : IsZipFile(file.path)) {
      stamps.insert(StampOfFile(zip_or_folder / file.path));
    }
  }
  return absl::StrJoin(stamps, "\n");
}

}  // namespace

FeedSource::FeedSource(FeedLocation location, absl::Duration timeout)
    : location_(std::move(location)) {
  if (!IsUrl(location_.path_or_url)) return;
  fetcher_ = std::make_unique<Fetcher>(
      location_.path_or_url,
      FetchOptions{
          .headers = location_.headers, .timeout = timeout, .max_bytes = kMostDownloadBytes});
}

absl::StatusOr<bool> FeedSource::Refresh(const std::stop_token& stop) {
  absl::StatusOr<std::optional<std::string>> found =
      fetcher_ ? fetcher_->Fetch(stop) : std::optional(StampOf(location_.path_or_url));
  if (!found.ok()) return Blame(found.status());
  // Many hosts ignore the conditions of a request, and send the same zip each time.
  if (!found->has_value() || **found == seen_) return false;
  seen_ = std::move(**found);
  saved_ = false;
  return true;
}

void FeedSource::ForgetLast() {
  if (fetcher_) fetcher_->ForgetLast();
}

absl::StatusOr<LoadedFeed> FeedSource::Load(const LoadOptions& options) const {
  if (fetcher_) return LoadFeedFromZipBytes(seen_, location_.Shown(), options);
  absl::StatusOr<LoadedFeed> loaded = LoadFeed(location_.path_or_url, options);
  if (StampOf(location_.path_or_url) == seen_) return loaded;
  return Blame(absl::AbortedError("it changed while it was being read"));
}

absl::StatusOr<std::string> FeedSource::ReadBytes(uint64_t most_bytes) const {
  std::error_code no_size;
  const uint64_t size = fetcher_ ? seen_.size() : fs::file_size(location_.path_or_url, no_size);
  if (no_size)
    return Blame(absl::InvalidArgumentError("cannot read it as a file: " + no_size.message()));
  if (size > most_bytes)
    return Blame(absl::ResourceExhaustedError(
        absl::StrCat("it has ", size, " bytes, over the limit of ", most_bytes)));
  if (fetcher_) return seen_;
  absl::StatusOr<std::string> bytes = ReadFile(location_.path_or_url, size);
  if (StampOf(location_.path_or_url) != seen_)
    return Blame(absl::AbortedError("it changed while it was being read"));
  return bytes.ok() ? std::move(bytes) : Blame(bytes.status());
}

absl::Status FeedSource::SaveCopy(const fs::path& file) {
  if (saved_) return absl::OkStatus();
  // Other servers may be saving the same feed.
  const fs::path draft = absl::StrCat(file.string(), ".", std::random_device()());
  std::error_code error;
  fs::create_directories(file.parent_path(), error);
  if (std::ofstream(draft, std::ios::binary).write(seen_.data(), std::ssize(seen_)).flush()) {
    fs::rename(draft, file, error);
  } else if (!error) {
    error = {errno, std::generic_category()};
  }
  saved_ = !error;
  if (saved_) return absl::OkStatus();
  const std::string cause = error.message();
  fs::remove(draft, error);
  return Blame(
      absl::UnavailableError(absl::StrCat("cannot keep a copy as ", file.string(), ": ", cause)));
}

bool FeedSource::FallBackOn(const fs::path& file) {
  auto copy = Fetcher(file, {.max_bytes = kMostDownloadBytes}).Fetch();
  if (!copy.ok()) return false;
  seen_ = **std::move(copy);
  saved_ = true;
  ForgetLast();
  return true;
}

absl::Status FeedSource::Blame(const absl::Status& status) const {
  return {status.code(),
          absl::StrCat(location_.kind, " \"", location_.Shown(), "\": ", status.message())};
}

}  // namespace hubline
