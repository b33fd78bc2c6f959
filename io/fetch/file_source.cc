#include <sys/stat.h>

#include <cerrno>
#include <functional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/read_file.h"
#include "core/base/status_macros.h"
#include "io/fetch/source.h"

namespace hubline {
namespace {

// File systems round times, some to two seconds. A file younger than this can be written again
// without a new time.
constexpr absl::Duration kCoarsestFileTime = absl::Seconds(2);

struct FileStamp {
  explicit FileStamp(const struct stat& info)
      : device(info.st_dev),
        inode(info.st_ino),
        size(info.st_size),
        modified(absl::TimeFromTimespec(info.st_mtim)) {}

  bool operator==(const FileStamp&) const = default;

  dev_t device;
  ino_t inode;
  uint64_t size;
  absl::Time modified;
};

// Only a regular file, since opening a pipe would wait for its other end.
absl::StatusOr<FileStamp> StampOf(const std::string& path) {
  struct stat info{};
  if (stat(path.c_str(), &info) != 0) return absl::ErrnoToStatus(errno, "cannot read the file");
  if (!S_ISREG(info.st_mode)) return absl::FailedPreconditionError("it is not a regular file");
  return FileStamp(info);
}

absl::StatusOr<std::string> ReadUnchanged(const std::string& path, const FileStamp& stamp) {
  absl::StatusOr<std::string> bytes = ReadFile(path, stamp.size);
  ASSIGN_OR_RETURN(const FileStamp after, StampOf(path));
  if (after != stamp) return absl::UnavailableError("the file changed while it was read");
  if (bytes.ok()) return bytes;
  return absl::UnavailableError(absl::StrCat("cannot read the file: ", bytes.status().message()));
}

class FileSource final : public FetchSource {
 public:
  FileSource(std::string path, uint64_t max_bytes)
      : path_(std::move(path)), max_bytes_(max_bytes) {}

  absl::StatusOr<std::optional<std::string>> Read(const std::stop_token& stop) override {
    const absl::Time now = absl::Now();
    ASSIGN_OR_RETURN(const FileStamp stamp, StampOf(path_));
    if (IsTooLargeToRead(stamp.size, max_bytes_)) return TooLargeError(max_bytes_);
    const bool same_stamp = last_ && last_->stamp == stamp;
    if (same_stamp && last_->settled) return std::optional<std::string>();

    if (stop.stop_requested()) return StoppedError();
    ASSIGN_OR_RETURN(std::string bytes, ReadUnchanged(path_, stamp));
    const size_t hash = std::hash<std::string>()(bytes);
    const bool unchanged = same_stamp && last_->hash == hash;
    last_ = {stamp, hash, now - stamp.modified > kCoarsestFileTime};
    if (unchanged) return std::optional<std::string>();
    return std::optional(std::move(bytes));
  }

  void ForgetLast() override { last_.reset(); }

 private:
  struct LastRead {
    FileStamp stamp;
    size_t hash;
    bool settled;  // Whether any later write must change the stamp.
  };

  const std::string path_;
  const uint64_t max_bytes_;
  std::optional<LastRead> last_;
};

}  // namespace

std::unique_ptr<FetchSource> MakeFileSource(std::string path, uint64_t max_bytes) {
  return std::make_unique<FileSource>(std::move(path), max_bytes);
}

}  // namespace hubline
