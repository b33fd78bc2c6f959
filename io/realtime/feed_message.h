// GTFS-Realtime bytes to plain records, and back. The records keep Protobuf out of the core.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/realtime/message.h"

namespace hubline {

// An empty record takes two bytes on the wire and hundreds in memory, so a limit on a message's
// size is not enough.
inline constexpr int64_t kMostEntities = 500'000;
inline constexpr int64_t kMostStopTimeUpdates = 2'000'000;
inline constexpr int64_t kMostEntityBytes = 4 << 20;

// An error may end with these words and then the first bytes of what was no message.
inline constexpr char kBeforeQuotedStart[] = ", and starts ";

// Fails with InvalidArgument for no bytes, for bytes that are no whole message and for a message
// without a header, and with ResourceExhausted past a limit. The error names the cause.
absl::StatusOr<FeedMessage> DecodeFeedMessage(std::string_view bytes,
                                              int64_t most_entity_bytes = kMostEntityBytes);

// Estimates the peak memory needed to decode, log and apply this message.
int64_t MemoryToApply(std::string_view bytes);

// DecodeFeedMessage gives the same records back, but for marks and receipts.
std::string EncodeFeedMessage(const FeedMessage& message);

}  // namespace hubline
