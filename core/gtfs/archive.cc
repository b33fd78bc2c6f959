#include "core/gtfs/archive.h"

#include <algorithm>
#include <set>
#include <system_error>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/gtfs/file_names.h"
#include "core/gtfs/folder_files.h"
#include "core/text/decode_text.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

// Of all the zips within an archive, at any depth. Each is unpacked into memory to be looked into.
constexpr int kMostInnerZips = 16;
constexpr uint64_t kMostInnerZipBytes = uint64_t{2} << 30;

std::string QuotePath(const std::string& path) { return Quote(DecodeText(path).utf8); }

std::string SaveAsCsvHint(const std::string& path) {
  return absl::StrCat(QuotePath(path), " is not read: unpack it or save it as CSV, named .txt");
}

absl::StatusOr<std::vector<ArchiveFile>> ListZipOrFolder(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!fs::exists(status)) return absl::NotFoundError(error.message());
  if (fs::is_regular_file(status)) return ListZipFile(path);
  if (!fs::is_directory(status)) return absl::InvalidArgumentError("not a zip file or a folder");
  return ListFolder(path);
}

// The outermost folders that hold a feed. One inside another, such as a backup, is ignored.
std::vector<std::string> FeedFolders(const std::vector<ArchiveFile>& files) {
  std::set<std::string> marked;
  for (const ArchiveFile& file : files) {
    if (MarksFeed(file.path)) marked.insert(FolderOf(file.path));
  }
  std::vector<std::string> outermost;
  for (const std::string& folder : marked) {
    if (outermost.empty() || !folder.starts_with(outermost.back())) outermost.push_back(folder);
  }
  return outermost;
}

absl::StatusOr<std::vector<ArchiveFile>> ListInnerZip(const ArchiveFile& zip) {
  ASSIGN_OR_RETURN(std::string bytes, zip.read());
  ASSIGN_OR_RETURN(auto members, ListZipBytes(std::move(bytes), zip.packing_ratio));
  for (ArchiveFile& member : members) member.path.insert(0, zip.path + "/");
  return members;
}

bool IsOwnTable(const std::string& path) {
  return MarksFeed(path) || (IsTableFile(path) && NamesakeOf(path) == "trips.txt");
}

// Takes each zip for a folder of its name, and adds its members. Zips beside a feed's own tables
// stay shut.
absl::Status OpenInnerZips(std::vector<ArchiveFile>& files) {
  int zips = 0;
  uint64_t bytes = 0;
  std::vector<ArchiveFile> level = std::exchange(files, {});
  while (!level.empty()) {
    std::erase_if(level, [](const ArchiveFile& file) { return IsResourceFork(file.path); });
    files.insert(files.end(), level.begin(), level.end());
    if (std::ranges::any_of(level, IsOwnTable, &ArchiveFile::path)) break;
    for (const ArchiveFile& file : std::exchange(level, {})) {
      if (!IsZipFile(file.path)) continue;
      if (++zips > kMostInnerZips || file.size > kMostInnerZipBytes - bytes) {
        return absl::ResourceExhaustedError(
            absl::StrCat("holds more zips than the limit of ", kMostInnerZips, " or ",
                         kMostInnerZipBytes >> 30, " GiB; unpack it and name the feed's own zip"));
      }
      bytes += file.size;
      const absl::StatusOr<std::vector<ArchiveFile>> members = ListInnerZip(file);
      if (!members.ok()) {
        return {members.status().code(), absl::StrCat("the inner zip ", QuotePath(file.path), ": ",
                                                      members.status().message())};
      }
      level.insert(level.end(), members->begin(), members->end());
    }
  }
  return absl::OkStatus();
}

absl::Status NoFeedError(const std::vector<ArchiveFile>& files) {
  std::string message = "not a GTFS feed: stop_times.txt is missing";
  const auto namesake = std::ranges::find(
      files, "stop_times.txt", [](const ArchiveFile& file) { return NamesakeOf(file.path); });
  if (namesake != files.end()) {
    absl::StrAppend(&message, "; ", SaveAsCsvHint(namesake->path));
  } else if (!files.empty() && std::ranges::none_of(files, IsTableFile, &ArchiveFile::path)) {
    absl::StrAppend(&message, ", and so is any other table; if ", QuotePath(files.back().path),
                    " holds them, unpack it and name the folder");
  }
  return absl::NotFoundError(message);
}

absl::StatusOr<std::string> FindFeedFolder(const std::vector<ArchiveFile>& files) {
  const std::vector<std::string> folders = FeedFolders(files);
  if (folders.empty()) return NoFeedError(files);
  if (folders.size() == 1) return folders.front();
  return absl::InvalidArgumentError(absl::StrCat(
      "holds more than one feed, in ", QuotePath(folders.front()), " and ",
      QuotePath(folders.back()), "; name one of them, unpacking any zip around it first"));
}

}  // namespace

absl::StatusOr<Archive> Archive::Open(const std::filesystem::path& zip_or_folder) {
  return FindFeed(ListZipOrFolder(zip_or_folder));
}

absl::StatusOr<Archive> Archive::OpenZipBytes(std::string bytes) {
  return FindFeed(ListZipBytes(std::move(bytes)));
}

absl::StatusOr<Archive> Archive::FindFeed(absl::StatusOr<std::vector<ArchiveFile>> files) {
  RETURN_IF_ERROR(files.status());
  RETURN_IF_ERROR(OpenInnerZips(*files));
  ASSIGN_OR_RETURN(const std::string folder, FindFeedFolder(*files));
  std::erase_if(*files, [&](const ArchiveFile& file) { return FolderOf(file.path) != folder; });
  Archive archive;
  // A file that has the very name that GTFS gives wins over a copy, such as stops.csv.
  const auto has_own_name = [&](const ArchiveFile& file) {
    return absl::EqualsIgnoreCase(file.path, folder + NamesakeOf(file.path));
  };
  std::set<std::string> own_names;
  for (const ArchiveFile& file : *files) {
    if (has_own_name(file)) own_names.insert(NamesakeOf(file.path));
  }
  for (const ArchiveFile& file : *files) {
    const std::string name = NamesakeOf(file.path);
    if (!IsTableFile(file.path)) {
      archive.other_files_.emplace(name, file.path);
    } else if (has_own_name(file) || !own_names.contains(name)) {
      archive.tables_.emplace(name, file);
    }
  }
  return archive;
}

uint64_t Archive::SizeOf(const std::string& name) const {
  const auto found = tables_.find(name);
  return found == tables_.end() ? 0 : found->second.size;
}

absl::StatusOr<std::string> Archive::Read(const std::string& name) const {
  if (!Has(name)) {
    const std::optional<std::string> hint = HintFor(name);
    return absl::NotFoundError(absl::StrCat(name, " is missing", hint ? "; " + *hint : ""));
  }
  const auto [first, end] = tables_.equal_range(name);
  if (const auto second = std::next(first); second != end) {
    return absl::InvalidArgumentError(absl::StrCat("more than one file is named ", name, ": ",
                                                   QuotePath(first->second.path), " and ",
                                                   QuotePath(second->second.path), "; remove one"));
  }
  absl::StatusOr<std::string> bytes = first->second.read();
  if (bytes.ok()) return bytes;
  return absl::Status(bytes.status().code(), absl::StrCat(name, " ", bytes.status().message()));
}

std::optional<std::string> Archive::HintFor(const std::string& name) const {
  const auto found = other_files_.find(name);
  return found == other_files_.end() ? std::nullopt : std::optional(SaveAsCsvHint(found->second));
}

}  // namespace hubline
