// The files of a log's folder, and the order of writes and syncs that keeps them safe. One thread
// uses it at a time.
//
// Invariants:
//  1. A file gets the log's name only when it is whole and synced.
//  2. Nothing is written beyond a frame until it is synced, so a crash can tear only the last one.
//  3. A file in doubt is never appended to. After a failed sync the system may show bytes that the
//     disk lacks, and yet let the next sync succeed.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "server/state/log/file_system.h"

namespace hubline {

class LogFile {
 public:
  LogFile(FileSystem& file_system, const std::filesystem::path& folder);

  // Comes first. Locks the folder and reads its log, or starts one. It replays no record unless it
  // succeeds, and leaves a log that it refuses as it was.
  absl::Status Open(const std::function<void(std::string_view record)>& replay,
                    const std::function<void(const std::string& warning)>& warn);

  // Makes one or more records durable, all or none. The file must not be in doubt.
  absl::Status Append(std::span<const std::string_view> records);

  // Puts a new file with only these records in the old one's place, which ends any doubt.
  absl::Status Replace(std::span<const std::string> checkpoint);

  bool in_doubt() const { return in_doubt_; }
  uint64_t bytes() const;
  uint64_t checkpoint_bytes() const { return checkpoint_end_; }
  uint64_t tail_bytes() const { return end_ - checkpoint_end_; }

 private:
  absl::Status Recover(const std::function<void(std::string_view record)>& replay,
                       const std::function<void(const std::string& warning)>& warn);
  absl::StatusOr<std::unique_ptr<OpenFile>> Install(std::string_view bytes);
  absl::Status WriteAndSync(std::string_view frame);
  absl::Status CheckStillInPlace();
  void RollBack();
  void MarkEnd();

  FileSystem& file_system_;
  const std::filesystem::path folder_;
  const std::filesystem::path path_;
  const std::filesystem::path draft_path_;

  std::unique_ptr<FileLock> lock_;
  std::unique_ptr<OpenFile> file_;
  uint64_t file_id_ = 0;
  uint64_t checkpoint_end_ = 0;
  uint64_t end_ = 0;  // Of the last frame that counts. The next one overwrites the end mark here.
  bool in_doubt_ = false;
};

}  // namespace hubline
