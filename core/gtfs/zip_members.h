// The members of a zip. Each keeps the zip open, and only one may be read at a time.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/gtfs/archive_file.h"

namespace hubline {

absl::StatusOr<std::vector<ArchiveFile>> ListZipFile(const std::filesystem::path& path);

// `packing_ratio` is that of the bytes themselves, if they came out of another zip.
absl::StatusOr<std::vector<ArchiveFile>> ListZipBytes(std::string bytes, double packing_ratio = 1);

}  // namespace hubline
