// OpenStreetMap files in the PBF format to streets.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "core/feed/streets.h"

namespace hubline {

inline constexpr uint64_t kLargestMapBytes = uint64_t{1} << 30;  // Of each file.
inline constexpr size_t kMostStreetNodes = 50'000'000;  // Counted once for each way that has them.

struct MapFile {
  std::string name;  // For errors.
  std::string bytes;
};

// Files that overlap or adjoin make one map, by their ids. They may be in any order inside, and a
// way is cut where its nodes are missing. Fails with InvalidArgument for a file that is no such map
// or is damaged, or if nothing can be walked, and with ResourceExhausted past `most_nodes`.
absl::StatusOr<Streets> ReadStreets(std::span<const MapFile> files,
                                    size_t most_nodes = kMostStreetNodes);

}  // namespace hubline
