// A file in a folder or a zip, and the listing of a zip.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace hubline {

struct ArchiveFile {
  std::string path;          // From the archive's top, with / between folders.
  uint64_t size = 0;         // `read` gives exactly this many bytes, or fails.
  double packing_ratio = 1;  // Its size over what it takes of the outermost zip.
  std::function<absl::StatusOr<std::string>()> read;
};

// The error for a file or an archive that is damaged, or that the system will not give.
inline absl::Status Unreadable(const std::string& cause) {
  return absl::DataLossError("cannot be read: " + cause);
}

// The members of a zip. Each keeps the zip open, and only one may be read at a time.
absl::StatusOr<std::vector<ArchiveFile>> ListZipFile(const std::filesystem::path& path);

// `packing_ratio` is that of the bytes themselves, if they came out of another zip.
absl::StatusOr<std::vector<ArchiveFile>> ListZipBytes(std::string bytes, double packing_ratio = 1);

}  // namespace hubline
