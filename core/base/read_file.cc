#include "core/base/read_file.h"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

#include "absl/cleanup/cleanup.h"

namespace hubline {
namespace {

absl::Status SystemError(int code) {
  return absl::InvalidArgumentError(std::generic_category().message(code));
}

}  // namespace

absl::StatusOr<std::string> ReadToEnd(std::FILE* file, size_t most_bytes) {
  std::string bytes;
  struct stat info{};
  if (fstat(fileno(file), &info) == 0 && S_ISREG(info.st_mode))
    bytes.reserve(std::min<size_t>(info.st_size, most_bytes));
  std::array<char, 1 << 16> buffer;
  while (std::feof(file) == 0) {
    bytes.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file));
    if (std::ferror(file) != 0) return SystemError(errno);
    if (bytes.size() > most_bytes) return SystemError(EFBIG);
  }
  return bytes;
}

absl::StatusOr<std::string> ReadFile(const std::filesystem::path& path, size_t most_bytes) {
  std::FILE* const file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) return SystemError(errno);
  const absl::Cleanup close = [file] { std::fclose(file); };
  return ReadToEnd(file, most_bytes);
}

}  // namespace hubline
