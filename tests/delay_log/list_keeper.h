#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "server/state/log/file_log.h"

namespace hubline {

using Records = std::vector<std::string>;

inline constexpr char kLogPath[] = "state/delays.log";
inline constexpr char kDraftPath[] = "state/delays.log.new";

// Stands in for a server: its state is the list of all records.
struct ListKeeper {
  explicit ListKeeper(FileSystem& file_system, FileLogOptions options = {},
                      const std::filesystem::path& folder = "state") {
    options.file_system = &file_system;
    options.warn = [this](const std::string& warning) { warnings.push_back(warning); };
    const auto apply = [this](std::string_view record) { records.emplace_back(record); };
    auto result = OpenFileLog(folder, {apply, [this] { return records; }}, std::move(options));
    opened = result.status();
    if (result.ok()) log = *std::move(result);
  }

  ListKeeper(const ListKeeper&) = delete;
  ListKeeper& operator=(const ListKeeper&) = delete;

  absl::Status Add(std::string_view record) {
    return log ? log->Append(record, [&] { records.emplace_back(record); }) : opened;
  }

  Records records;
  std::vector<std::string> warnings;
  absl::Status opened;
  std::unique_ptr<DelayLog> log;  // Null unless it opened.
};

// Compacts after every few records.
inline FileLogOptions CompactOften() { return {.min_tail_bytes = 150, .tail_factor = 0}; }

}  // namespace hubline
