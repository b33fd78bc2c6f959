// A file system in memory that can fail and lose power. It keeps apart what a process sees and what
// is durable, and is as unkind as a real one may be:
//  - A power cut keeps any part of what was not synced, in any order, with zeros or noise between.
//  - A failed write writes a part.
//  - After a failed sync, the writes stay visible but no later sync makes them durable.
// One thread uses it at a time. It has one folder, and its lock excludes nobody.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "server/state/log/file_system.h"

namespace hubline {

enum class DiskCall : uint8_t { kWrite, kSync, kSyncFolder, kRename, kOther };

class FakeDisk final : public FileSystem {
 public:
  explicit FakeDisk(uint32_t seed = 1) : random_(seed) {}

  // Asked before each call, which fails with any error that it returns.
  using Fault = std::function<absl::Status(DiskCall)>;
  void SetFault(Fault fault) { fault_ = std::move(fault); }
  void Heal() { fault_ = nullptr; }

  // No file may be open.
  void CutPower();

  // These go around faults, and are durable at once.
  void Put(const std::filesystem::path& path, const std::string& content);
  std::string Content(const std::filesystem::path& path) const;
  bool Has(const std::filesystem::path& path) const { return names_.contains(path.string()); }

  absl::Status MakeFolder(const std::filesystem::path& folder) override;
  absl::Status SyncFolder(const std::filesystem::path& folder) override;
  absl::StatusOr<std::unique_ptr<FileLock>> Lock(const std::filesystem::path& path) override;
  absl::StatusOr<std::unique_ptr<OpenFile>> Open(const std::filesystem::path& path) override;
  absl::StatusOr<std::unique_ptr<OpenFile>> Create(const std::filesystem::path& path) override;
  absl::Status Remove(const std::filesystem::path& path) override;

 private:
  struct Inode;
  class File;
  using Names = std::map<std::string, std::shared_ptr<Inode>>;

  absl::Status Begin(DiskCall call) const { return fault_ ? fault_(call) : absl::OkStatus(); }

  std::minstd_rand random_;
  Fault fault_;
  Names names_;
  std::vector<Names> possible_names_ = {{}};  // As last synced, and after each change since.
};

}  // namespace hubline
