#include "server/state/log/file_system.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;

absl::Status Cannot(const char* action, const fs::path& path, int error = errno) {
  const bool no_room = error == ENOSPC || error == EDQUOT || error == EFBIG;
  return {no_room ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kUnavailable,
          absl::StrCat("cannot ", action, " ", ShownPath(path), ": ",
                       std::generic_category().message(error))};
}

class Descriptor {
 public:
  // Sets errno unless it is open afterwards.
  Descriptor(const fs::path& path, int flags)
      : number_(static_cast<int>(TEMP_FAILURE_RETRY(open(path.c_str(), flags | O_CLOEXEC, 0644)))) {
  }
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  bool is_open() const { return number_ >= 0; }
  int number() const { return number_; }

 private:
  int number_;
};

// Returns 0 or the error. Unlike a lock by fcntl, this one also excludes the process that holds it.
int TryLock(const Descriptor& file) {
  return flock(file.number(), LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
}

class PosixFile final : public OpenFile {
 public:
  PosixFile(Descriptor file, fs::path path) : file_(std::move(file)), path_(std::move(path)) {}

  absl::StatusOr<std::string> ReadAll() override {
    struct stat info = {};
    if (fstat(file_.number(), &info) != 0) return Cannot("read", path_);
    std::string bytes(info.st_size, '\0');
    for (size_t done = 0; done < bytes.size();) {
      const ssize_t count = TEMP_FAILURE_RETRY(
          pread(file_.number(), &bytes[done], bytes.size() - done, static_cast<off_t>(done)));
      if (count <= 0) return Cannot("read", path_, count < 0 ? errno : EIO);
      done += count;
    }
    return bytes;
  }

  absl::Status Write(uint64_t offset, std::string_view bytes) override {
    while (!bytes.empty()) {
      const ssize_t count = TEMP_FAILURE_RETRY(
          pwrite(file_.number(), bytes.data(), bytes.size(), static_cast<off_t>(offset)));
      if (count <= 0) return Cannot("write", path_, count < 0 ? errno : EIO);
      bytes.remove_prefix(count);
      offset += count;
    }
    return absl::OkStatus();
  }

  absl::Status Truncate(uint64_t size) override {
    const auto result = TEMP_FAILURE_RETRY(ftruncate(file_.number(), static_cast<off_t>(size)));
    return result == 0 ? absl::OkStatus() : Cannot("truncate", path_);
  }

  absl::Status Sync() override {
    const auto result = TEMP_FAILURE_RETRY(fdatasync(file_.number()));
    return result == 0 ? absl::OkStatus() : Cannot("sync", path_);
  }

  absl::Status Rename(const fs::path& to) override {
    if (std::rename(path_.c_str(), to.c_str()) != 0) return Cannot("rename", path_);
    path_ = to;
    return absl::OkStatus();
  }

  bool IsAt(const fs::path& path) override {
    struct stat ours = {};
    struct stat named = {};
    return fstat(file_.number(), &ours) == 0 && stat(path.c_str(), &named) == 0 &&
           ours.st_dev == named.st_dev && ours.st_ino == named.st_ino;
  }

 private:
  Descriptor file_;
  fs::path path_;
};

class PosixLock final : public FileLock {
 public:
  PosixLock(Descriptor file, Descriptor folder)
      : file_(std::move(file)), folder_(std::move(folder)) {}

 private:
  Descriptor file_;
  Descriptor folder_;
};

class PosixFileSystem final : public FileSystem {
 public:
  absl::Status MakeFolder(const fs::path& folder) override {
    std::error_code ignored;
    if (fs::is_directory(folder, ignored)) return absl::OkStatus();
    const fs::path parent = folder.has_parent_path() ? folder.parent_path() : ".";
    if (parent != folder) RETURN_IF_ERROR(MakeFolder(parent));
    const int error = mkdir(folder.c_str(), 0755) == 0 ? 0 : errno;
    if (error != 0 && !fs::is_directory(folder, ignored)) {
      return Cannot("make the folder", folder, error == EEXIST ? ENOTDIR : error);
    }
    return SyncFolder(parent);
  }

  absl::Status SyncFolder(const fs::path& folder) override {
    const Descriptor file(folder, O_RDONLY | O_DIRECTORY);
    if (!file.is_open()) return Cannot("open", folder);
    // EINVAL comes from a file system that has no such thing as syncing a folder.
    if (TEMP_FAILURE_RETRY(fsync(file.number())) != 0 && errno != EINVAL) {
      return Cannot("sync", folder);
    }
    return absl::OkStatus();
  }

  // The file's lock reaches other hosts of a network file system. Its folder's, where the system
  // grants one, still holds if someone takes the file for stale and removes it.
  absl::StatusOr<std::unique_ptr<FileLock>> Lock(const fs::path& path) override {
    Descriptor file(path, O_RDWR | O_CREAT);
    if (!file.is_open()) return Cannot("open", path);
    Descriptor folder(path.parent_path(), O_RDONLY | O_DIRECTORY);
    const int error = TryLock(file);
    if (error == EWOULDBLOCK || TryLock(folder) == EWOULDBLOCK) {
      return absl::FailedPreconditionError(ShownPath(path) + " is locked");
    }
    if (error != 0) return Cannot("lock", path, error);
    return std::make_unique<PosixLock>(std::move(file), std::move(folder));
  }

  absl::StatusOr<std::unique_ptr<OpenFile>> Open(const fs::path& path) override {
    Descriptor file(path, O_RDWR);
    if (file.is_open()) return std::make_unique<PosixFile>(std::move(file), path);
    if (errno != ENOENT) return Cannot("open", path);
    return absl::NotFoundError(ShownPath(path) + " does not exist");
  }

  absl::StatusOr<std::unique_ptr<OpenFile>> Create(const fs::path& path) override {
    Descriptor file(path, O_RDWR | O_CREAT | O_TRUNC | O_NOFOLLOW);
    if (!file.is_open()) return Cannot("create", path);
    return std::make_unique<PosixFile>(std::move(file), path);
  }

  absl::Status Remove(const fs::path& path) override {
    return unlink(path.c_str()) == 0 ? absl::OkStatus() : Cannot("remove", path);
  }
};

}  // namespace

std::string ShownPath(const fs::path& path) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(path.string()), "\"");
}

FileSystem& RealFileSystem() {
  static PosixFileSystem file_system;
  return file_system;
}

}  // namespace hubline
