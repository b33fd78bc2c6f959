// The bytes of a log file: a header, a frame for the checkpoint, a frame for each commit, and an
// end mark. docs/delay_log.md gives the layout.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace hubline {

inline constexpr uint64_t kEndMarkBytes = 24;

// `file_id` is random, so that no record can hold bytes that pass for a frame of its own file.
std::string EncodeLogHeader(uint64_t file_id);

// A frame is valid only at this offset of this file.
std::string EncodeFrame(uint64_t file_id, uint64_t offset,
                        std::span<const std::string_view> records);

inline std::string EncodeEndMark(uint64_t file_id, uint64_t offset) {
  return EncodeFrame(file_id, offset, {});
}

struct LogContents {
  uint64_t file_id = 0;
  std::vector<std::string_view> records;  // Views of the parsed bytes, the checkpoint's first.
  uint64_t checkpoint_end = 0;
  uint64_t end = 0;         // Of the last whole frame, where the end mark belongs.
  bool marked = false;      // Whether the end mark is there.
  uint64_t torn_bytes = 0;  // What a write that never finished left after those.
};

// DATA_LOSS for damage that no unfinished write explains, and FAILED_PRECONDITION for a newer
// format. The message continues a sentence that names the file.
absl::StatusOr<LogContents> ParseLog(std::string_view bytes);

}  // namespace hubline
