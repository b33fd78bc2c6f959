#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace hubline {

bool IsGzip(std::string_view bytes);

// Inflates all members, and never holds more than `max_bytes` of the result.
absl::StatusOr<std::string> Gunzip(std::string_view bytes, uint64_t max_bytes,
                                   const std::stop_token& stop);

}  // namespace hubline
