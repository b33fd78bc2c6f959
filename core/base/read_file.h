#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <limits>
#include <string>

#include "absl/status/statusor.h"

namespace hubline {

inline constexpr size_t kAnySize = std::numeric_limits<size_t>::max();

// Both fail with InvalidArgument and the system's reason, which does not name the file.
absl::StatusOr<std::string> ReadToEnd(std::FILE* file, size_t most_bytes = kAnySize);
absl::StatusOr<std::string> ReadFile(const std::filesystem::path& path,
                                     size_t most_bytes = kAnySize);

}  // namespace hubline
