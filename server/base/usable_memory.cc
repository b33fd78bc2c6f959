#include "server/base/usable_memory.h"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;

constexpr int64_t kNoLimit = std::numeric_limits<int64_t>::max();

// A group without a limit has no such file, or the word "max" in it.
int64_t ReadLimit(const fs::path& file) {
  int64_t limit = 0;
  return std::ifstream(file) >> limit && limit > 0 ? limit : kNoLimit;
}

// A container may see its own group at the top of the mount, under a path that is the host's.
int64_t LeastLimitDownTo(const fs::path& group, fs::path folder, const char* file) {
  int64_t limit = ReadLimit(folder / file);
  for (const fs::path& part : group.relative_path()) {
    folder /= part;
    limit = std::min(limit, ReadLimit(folder / file));
  }
  return limit;
}

// A line of /proc/self/cgroup is ID:CONTROLLERS:PATH, and that of v2 names no controller.
int64_t LimitOf(const std::string& line, const fs::path& mount) {
  const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
  if (fields.size() != 3) return kNoLimit;
  if (fields[1].empty()) return LeastLimitDownTo(fields[2], mount, "memory.max");
  if (!absl::StrContains(fields[1], "memory")) return kNoLimit;
  return LeastLimitDownTo(fields[2], mount / "memory", "memory.limit_in_bytes");
}

}  // namespace

int64_t UsableMemory(const fs::path& root) {
  int64_t usable = int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGE_SIZE);
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    usable = std::min(usable, LimitOf(line, root / "sys/fs/cgroup"));
  }
  return usable;
}

void LimitFreedMemory() {
  // Left alone, glibc raises both thresholds after a large block is freed, and each of its heaps
  // may then keep 64 MB at its top, where malloc_trim does not look.
  constexpr int kThreshold = 4 << 20;
  mallopt(M_MMAP_THRESHOLD, kThreshold);
  mallopt(M_TRIM_THRESHOLD, kThreshold);
}

void GiveBackFreedMemory() {
  constexpr size_t kWorthGivingBack = 32 << 20;
  // mallinfo2 counts trimmed memory as free too, so only growth since the last trim matters.
  static size_t least_free = 0;
  const size_t free_bytes = mallinfo2().fordblks;
  least_free = std::min(least_free, free_bytes);
  if (free_bytes < least_free + kWorthGivingBack) return;
  malloc_trim(0);
  least_free = mallinfo2().fordblks;
}

}  // namespace hubline
