// One GET at a time, by libcurl, over connections that are kept open. Follows no redirect.
#pragma once

#include <curl/curl.h>

#include <cstdint>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "io/fetch/url.h"

namespace hubline {

class HttpClient {
 public:
  struct Request {
    Url url;
    std::vector<std::string> headers;
    std::string user;
    std::string password;
    absl::Duration timeout;
    uint64_t max_bytes = 0;
  };

  struct Response {
    long status = 0;
    std::string body;  // Only of a success, and still encoded.
    bool open_ended = false;
    absl::Duration retry_after;
  };

  HttpClient();

  absl::StatusOr<Response> Get(const Request& request, const std::stop_token& stop);

  // Of the last response. Empty if it had none.
  std::string Header(const char* name) const;

 private:
  void Configure(const Request& request);
  absl::StatusOr<CURLcode> Perform(const std::stop_token& stop);
  absl::Status Explain(CURLcode code) const;

  std::unique_ptr<CURLM, decltype(&curl_multi_cleanup)> multi_{nullptr, curl_multi_cleanup};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> easy_{nullptr, curl_easy_cleanup};
};

}  // namespace hubline
