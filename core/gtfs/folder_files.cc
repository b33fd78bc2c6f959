#include "core/gtfs/folder_files.h"

#include <queue>
#include <set>
#include <string>
#include <system_error>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/read_file.h"
#include "core/gtfs/file_names.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostFolderEntries = 100'000;

absl::StatusOr<std::string> ReadListedFile(const fs::path& path, uint64_t size) {
  absl::StatusOr<std::string> bytes = ReadFile(path, size);
  std::error_code gone;
  if (bytes.ok() ? bytes->size() != size : fs::file_size(path, gone) != size && !gone) {
    return Unreadable("it changed while the feed was being read");
  }
  return bytes.ok() ? std::move(bytes) : Unreadable(std::string(bytes.status().message()));
}

class FolderWalk {
 public:
  explicit FolderWalk(fs::path top) : top_(std::move(top)) {}

  absl::StatusOr<std::vector<ArchiveFile>> Run() && {
    if (const std::error_code error = Visit("")) return Unreadable(error.message());
    // An inner folder that cannot be listed is taken not to hold the feed.
    for (; !waiting_.empty() && entries_ <= kMostFolderEntries; waiting_.pop()) {
      std::ignore = Visit(waiting_.front());
    }
    if (waiting_.empty()) return std::move(files_);
    return absl::ResourceExhaustedError(
        absl::StrCat("holds over ", kMostFolderEntries,
                     " files, which is the limit; name the folder that has the feed's tables"));
  }

 private:
  std::error_code Visit(const std::string& prefix) {
    std::error_code error;
    // A link may lead back up, or be a second name for a folder, such as "current".
    if (!visited_.insert(fs::canonical(top_ / prefix, error)).second) return error;
    std::set<std::string> folders;
    bool holds_feed = false;
    for (fs::directory_iterator entry(top_ / prefix, error), end; !error && entry != end;
         entry.increment(error)) {
      ++entries_;
      const std::string name = prefix + entry->path().filename().string();
      std::error_code not_a_file;
      const uint64_t size = entry->file_size(not_a_file);
      if (not_a_file) {
        folders.insert(name + "/");
        continue;
      }
      holds_feed = holds_feed || MarksFeed(name);
      const auto read = [path = entry->path(), size] { return ReadListedFile(path, size); };
      files_.push_back({.path = name, .size = size, .read = read});
    }
    if (holds_feed) return error;
    for (const std::string& folder : folders) waiting_.push(folder);
    return error;
  }

  const fs::path top_;
  std::vector<ArchiveFile> files_;
  std::queue<std::string> waiting_;
  std::set<fs::path> visited_;
  size_t entries_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<ArchiveFile>> ListFolder(const fs::path& folder) {
  return FolderWalk(folder).Run();
}

}  // namespace hubline
