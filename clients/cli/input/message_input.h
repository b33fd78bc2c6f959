// Reads a GTFS-Realtime message, which may be gzipped, as ReadInput does.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/realtime/message.h"

namespace hubline::cli {

absl::StatusOr<std::string> ReadMessageBytes(const std::string& path);
absl::StatusOr<FeedMessage> ReadMessage(const std::string& path);

}  // namespace hubline::cli
