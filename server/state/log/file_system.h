// What the file log needs of the operating system, so that tests can put faults in its place.
// An error names the path and the cause. It is RESOURCE_EXHAUSTED if there is no room, and
// UNAVAILABLE unless stated otherwise.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace hubline {

// Open for reading and writing. One thread uses it at a time.
class OpenFile {
 public:
  virtual ~OpenFile() = default;

  virtual absl::StatusOr<std::string> ReadAll() = 0;
  // After an error, any part of the bytes may have been written.
  virtual absl::Status Write(uint64_t offset, std::string_view bytes) = 0;
  virtual absl::Status Truncate(uint64_t size) = 0;
  // Makes the content and size durable, but not the name.
  virtual absl::Status Sync() = 0;
  // Gives the file another name, in place of any file that has it.
  virtual absl::Status Rename(const std::filesystem::path& to) = 0;
  // Whether this path leads to this very file.
  virtual bool IsAt(const std::filesystem::path& path) = 0;
};

// Held until it is destroyed, or the process ends.
class FileLock {
 public:
  virtual ~FileLock() = default;
};

class FileSystem {
 public:
  virtual ~FileSystem() = default;

  // Durably, with any parents. The folder may exist.
  virtual absl::Status MakeFolder(const std::filesystem::path& folder) = 0;
  // Makes the names in a folder durable.
  virtual absl::Status SyncFolder(const std::filesystem::path& folder) = 0;
  // At most one in a folder. FAILED_PRECONDITION if it is held, by this process or another.
  virtual absl::StatusOr<std::unique_ptr<FileLock>> Lock(const std::filesystem::path& path) = 0;
  // NOT_FOUND if there is none.
  virtual absl::StatusOr<std::unique_ptr<OpenFile>> Open(const std::filesystem::path& path) = 0;
  // Empties the file if there is one.
  virtual absl::StatusOr<std::unique_ptr<OpenFile>> Create(const std::filesystem::path& path) = 0;
  virtual absl::Status Remove(const std::filesystem::path& path) = 0;
};

FileSystem& RealFileSystem();

// A path as these errors show it: quoted and escaped, but never cut short.
std::string ShownPath(const std::filesystem::path& path);

}  // namespace hubline
