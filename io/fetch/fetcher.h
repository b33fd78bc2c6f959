// Reads a document again and again from an http(s) URL or a file, and tells when it is unchanged.
// One object serves one thread.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace hubline {

class FetchSource;

bool IsUrl(std::string_view location);

// For logs and status: without a URL's user name, password, path and query, any of which may be a
// key.
std::string WithoutSecrets(std::string_view location);

// Whether this is "Name: value" on one line. The error repeats none of it.
absl::Status CheckHeader(std::string_view header);

struct FetchOptions {
  // Each "Name: value". They appear in no error, and follow no redirect to another server.
  std::vector<std::string> headers;
  absl::Duration timeout = absl::Seconds(10);  // For a whole fetch from a URL, with its redirects.
  uint64_t max_bytes = uint64_t{64} << 20;     // After any gzip is undone.
};

class Fetcher {
 public:
  Fetcher(std::string location, FetchOptions options);
  ~Fetcher();

  // The whole document, or nothing if the source says that it has not changed since the last one.
  // An error is one line that names the cause and holds no secret; the caller adds which source it
  // was. Gives up soon after `stop`, with CANCELLED.
  absl::StatusOr<std::optional<std::string>> Fetch(const std::stop_token& stop = {});

  // Whether the last document ended only by its host closing the connection, which is also what a
  // host that fails in the middle does.
  bool is_open_ended() const;

  // Makes the next fetch bring the document whether or not it has changed.
  void ForgetLast();

 private:
  uint64_t max_bytes_;
  std::unique_ptr<FetchSource> source_;
};

}  // namespace hubline
