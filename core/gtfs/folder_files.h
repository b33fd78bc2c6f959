// The files of a folder, and of the folders within it.
#pragma once

#include <filesystem>
#include <vector>

#include "absl/status/statusor.h"
#include "core/gtfs/archive_file.h"

namespace hubline {

// Looks no deeper than a folder that holds a feed, and gives up on a tree too large to be one.
absl::StatusOr<std::vector<ArchiveFile>> ListFolder(const std::filesystem::path& folder);

}  // namespace hubline
