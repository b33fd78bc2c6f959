#include "clients/cli/commands/json_call.h"

#include <curl/curl.h>

#include <memory>

#include "absl/strings/str_cat.h"

namespace hubline::cli {

absl::Status PostJson(const std::string& url, const std::string& json, absl::Duration timeout) {
  static curl_slist* const headers = curl_slist_append(nullptr, "Content-Type: application/json");
  thread_local const std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle(curl_easy_init(),
                                                                                curl_easy_cleanup);
  const curl_write_callback drop = [](char* /*bytes*/, size_t size, size_t count,
                                      void* /*target*/) { return size * count; };
  CURL* const easy = handle.get();
  curl_easy_setopt(easy, CURLOPT_URL, url.c_str());
  curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(easy, CURLOPT_PROXY, "");
  curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(easy, CURLOPT_FAILONERROR, 1L);
  curl_easy_setopt(easy, CURLOPT_TIMEOUT_MS, absl::ToInt64Milliseconds(timeout));
  curl_easy_setopt(easy, CURLOPT_HTTPHEADER, headers);
  curl_easy_setopt(easy, CURLOPT_POSTFIELDS, json.c_str());
  curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, drop);
  const CURLcode result = curl_easy_perform(easy);
  if (result == CURLE_OK) return absl::OkStatus();
  return absl::AbortedError(absl::StrCat("--http: ", curl_easy_strerror(result)));
}

}  // namespace hubline::cli
