// The delay log as a file in a folder of its own. docs/delay_log.md describes the format.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/state/log/delay_log.h"
#include "server/state/log/file_system.h"

namespace hubline {

struct FileLogOptions {
  // The log is compacted once the records after the checkpoint take more than `min_tail_bytes`, and
  // more than `tail_factor` times the checkpoint's bytes.
  uint64_t min_tail_bytes = uint64_t{1} << 20;
  uint64_t tail_factor = 2;

  // Also once they took longer than this to apply, which is what they would add to a start.
  std::chrono::nanoseconds most_tail_time = std::chrono::seconds(5);

  // Gets one printable line for a torn tail that was dropped, and for each failed compaction.
  std::function<void(const std::string& warning)> warn = [](const std::string&) {};

  FileSystem* file_system = &RealFileSystem();  // Must outlive the log.
};

// Makes the folder if it is missing, locks it, and replays its log into `machine`. After an error
// nothing was applied. DATA_LOSS names the file and offset of damage. FAILED_PRECONDITION means
// that another server has the folder, or that the format is newer than this program.
absl::StatusOr<std::unique_ptr<DelayLog>> OpenFileLog(const std::filesystem::path& folder,
                                                      StateMachine machine,
                                                      FileLogOptions options = {});

}  // namespace hubline
