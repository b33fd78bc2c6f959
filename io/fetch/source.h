// The two kinds of place that a Fetcher reads from.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "io/fetch/fetcher.h"

namespace hubline {

class FetchSource {
 public:
  virtual ~FetchSource() = default;

  // The bytes as they came, gzipped or not, or nothing if they are those of the last read.
  virtual absl::StatusOr<std::optional<std::string>> Read(const std::stop_token& stop) = 0;
  virtual void ForgetLast() = 0;
  virtual bool WasOpenEnded() const { return false; }
};

std::unique_ptr<FetchSource> MakeFileSource(std::string path, uint64_t max_bytes);
std::unique_ptr<FetchSource> MakeHttpSource(const std::string& url, FetchOptions options);

// Gzip makes a document that it cannot shrink a little longer, so a source allows for that.
inline bool IsTooLargeToRead(uint64_t bytes, uint64_t max_bytes) {
  return bytes > max_bytes && bytes - max_bytes > max_bytes / 1000 + 1000;
}

inline absl::Status TooLargeError(uint64_t max_bytes) {
  return absl::ResourceExhaustedError(
      absl::StrCat("the document is larger than the limit of ", max_bytes, " bytes"));
}

inline absl::Status StoppedError() { return absl::CancelledError("the fetch was stopped"); }

}  // namespace hubline
