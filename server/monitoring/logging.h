#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "spdlog/common.h"

namespace hubline {

using LogLevel = spdlog::level::level_enum;
enum class LogFormat : uint8_t { kText, kJson };

// Points spdlog at standard error. What gRPC and Protobuf log goes there too, at debug level.
// Each entry is one line, with its control characters spelled out, whoever wrote its text.
void StartLogging(LogLevel level, LogFormat format);

// The message of a status, made safe to show.
std::string ReasonOf(const absl::Status& status);

}  // namespace hubline
