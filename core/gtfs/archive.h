// The tables of a feed, wherever they lie in a zip or a folder: at its top, in an inner folder or
// in an inner zip.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/gtfs/archive_file.h"

namespace hubline {

class Archive {
 public:
  static absl::StatusOr<Archive> Open(const std::filesystem::path& zip_or_folder);
  static absl::StatusOr<Archive> OpenZipBytes(std::string bytes);

  // `name` is the one that GTFS gives, such as "stops.txt". It also finds Stops.csv.
  bool Has(const std::string& name) const { return tables_.contains(name); }
  uint64_t SizeOf(const std::string& name) const;  // Unpacked. 0 if it is absent.
  absl::StatusOr<std::string> Read(const std::string& name) const;

  // What to tell someone who lacks that table but has a file such as stops.xlsx.
  std::optional<std::string> HintFor(const std::string& name) const;

 private:
  static absl::StatusOr<Archive> FindFeed(absl::StatusOr<std::vector<ArchiveFile>> files);

  std::multimap<std::string, ArchiveFile> tables_;
  std::map<std::string, std::string> other_files_;  // By the table that each is named after.
};

}  // namespace hubline
