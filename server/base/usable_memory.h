#pragma once

#include <cstdint>
#include <filesystem>

namespace hubline {

// The bytes that this process may use: the machine's memory, or the limit of its control group or
// of any group above that, whichever is least. Reads cgroup v1 and v2 under `root`.
int64_t UsableMemory(const std::filesystem::path& root = "/");

// The allocator keeps what a burst of work has freed, and that counts against a container. This
// returns it to the system, if there is much. For one thread.
void GiveBackFreedMemory();

// Caps the free memory that the allocator keeps in each heap. Call once, before any thread starts.
void LimitFreedMemory();

}  // namespace hubline
