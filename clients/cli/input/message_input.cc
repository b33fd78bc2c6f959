#include "clients/cli/input/message_input.h"

#include <cstdint>

#include "clients/cli/input/input.h"
#include "core/base/status_macros.h"
#include "io/fetch/gunzip.h"
#include "io/realtime/feed_message.h"

namespace hubline::cli {

// Only a guard against a gzip bomb. The server's limit is far lower, and it reports that itself.
constexpr uint64_t kLongestInflatedMessage = 256 << 20;

absl::StatusOr<std::string> ReadMessageBytes(const std::string& path) {
  absl::StatusOr<std::string> bytes = ReadInput(path);
  if (!bytes.ok() || !IsGzip(*bytes)) return bytes;
  return Gunzip(*bytes, kLongestInflatedMessage, {});
}

absl::StatusOr<FeedMessage> ReadMessage(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadMessageBytes(path));
  return DecodeFeedMessage(bytes);
}

}  // namespace hubline::cli
