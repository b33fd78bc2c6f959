// A call in JSON over HTTP, for `loadtest`. Thread-safe: each thread keeps a connection of its own.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace hubline::cli {

// Drops the reply. It goes through no proxy, which would be measured too.
absl::Status PostJson(const std::string& url, const std::string& json, absl::Duration timeout);

}  // namespace hubline::cli
