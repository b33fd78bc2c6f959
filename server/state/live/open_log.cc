#include "server/state/live/open_log.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/text/printable.h"
#include "server/state/log/delay_log.h"
#include "server/state/log/file_log.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;

constexpr char kLogFile[] = "delays.log";

bool IsHeld(const fs::path& folder) {
  const int lock = open((folder / "lock").c_str(), O_RDONLY | O_CLOEXEC);
  if (lock < 0) return false;
  const bool held = flock(lock, LOCK_SH | LOCK_NB) != 0;
  close(lock);
  return held;
}

void InheritNewestLog(const fs::path& folder) {
  std::error_code ignored;  // Opening the log tells of a folder that cannot be used.
  if (fs::exists(folder, ignored)) return;
  std::optional<std::pair<fs::file_time_type, fs::path>> newest;
  for (const fs::path& other : fs::directory_iterator(folder.parent_path(), ignored)) {
    const fs::path log = other / kLogFile;
    if (!fs::exists(log, ignored) || IsHeld(other)) continue;
    newest = std::max(newest, std::optional(std::pair(fs::last_write_time(log, ignored), log)));
  }
  const fs::path draft = folder / "inherited";
  if (!newest || !fs::create_directory(folder, ignored) ||
      !fs::copy_file(newest->second, draft, ignored)) {
    return;
  }
  fs::rename(draft, folder / kLogFile, ignored);
  spdlog::info("starting from a copy of {}", Printable(newest->second.string()));
}

}  // namespace

absl::StatusOr<std::shared_ptr<DelayLog>> OpenOwnLog(const StateDir& state,
                                                     const StateMachine& machine) {
  if (state.path.empty()) return MakeMemoryLog();
  FileLogOptions options;
  options.warn = [](const std::string& warning) { spdlog::warn("{}", warning); };
  if (state.log_folder.empty()) return OpenFileLog(state.path, machine, options);

  for (int number = 1;; ++number) {
    const fs::path folder =
        state.path / (state.log_folder + (number == 1 ? "" : absl::StrCat("-", number)));
    InheritNewestLog(folder);
    absl::StatusOr<std::shared_ptr<DelayLog>> log = OpenFileLog(folder, machine, options);
    if (log.ok()) {
      spdlog::info("keeping updates in {}", Printable(folder.string()));
      return log;
    }
    if (IsHeld(folder)) continue;
    return absl::Status(
        log.status().code(),
        absl::StrCat(log.status().message(), "; --state_dir names another folder, or none"));
  }
}

}  // namespace hubline
