#pragma once

#include <stop_token>
#include <string>

#include "io/fetch/fetcher.h"

namespace hubline {

// A fetch as one text to compare: the document, "unchanged", or the error with its code.
inline std::string Outcome(Fetcher& fetcher, const std::stop_token& stop = {}) {
  const absl::StatusOr<std::optional<std::string>> result = fetcher.Fetch(stop);
  return result.ok() ? result->value_or("unchanged") : result.status().ToString();
}

inline std::string Outcome(const std::string& location, const FetchOptions& options = {}) {
  Fetcher fetcher(location, options);
  return Outcome(fetcher);
}

}  // namespace hubline
