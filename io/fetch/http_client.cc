#include "io/fetch/http_client.h"

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "io/fetch/source.h"

namespace hubline {
namespace {

long StatusOf(CURL* easy) {
  long status = 0;
  curl_easy_getinfo(easy, CURLINFO_RESPONSE_CODE, &status);
  return status;
}

struct Download {
  CURL* easy;
  uint64_t max_bytes;
  std::string body;
  bool unwanted = false;
  bool too_large = false;
};

// Returning 0 ends the transfer.
size_t Receive(char* bytes, size_t /*one*/, size_t count, void* context) {
  Download& download = *static_cast<Download*>(context);
  curl_off_t announced = -1;
  curl_easy_getinfo(download.easy, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &announced);
  const uint64_t least = std::max<curl_off_t>(announced, download.body.size() + count);
  download.unwanted = StatusOf(download.easy) / 100 != 2;
  download.too_large = IsTooLargeToRead(least, download.max_bytes);
  if (download.unwanted || download.too_large) return 0;
  download.body.append(bytes, count);
  return count;
}

}  // namespace

HttpClient::HttpClient() {
  [[maybe_unused]] static const CURLcode once = curl_global_init(CURL_GLOBAL_DEFAULT);
  multi_.reset(curl_multi_init());
  easy_.reset(curl_easy_init());
}

absl::StatusOr<HttpClient::Response> HttpClient::Get(const Request& request,
                                                     const std::stop_token& stop) {
  CURL* const easy = easy_.get();
  if (!multi_ || easy == nullptr) return absl::InternalError("libcurl could not be set up");
  Configure(request);

  curl_slist* headers = nullptr;
  for (const std::string& header : request.headers) {
    headers = curl_slist_append(headers, header.c_str());
  }
  const absl::Cleanup free_headers = [headers] { curl_slist_free_all(headers); };
  curl_easy_setopt(easy, CURLOPT_HTTPHEADER, headers);

  Download download{easy, request.max_bytes};
  curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, Receive);
  curl_easy_setopt(easy, CURLOPT_WRITEDATA, &download);

  ASSIGN_OR_RETURN(const CURLcode code, Perform(stop));
  curl_off_t retry_after = 0;
  curl_easy_getinfo(easy, CURLINFO_RETRY_AFTER, &retry_after);
  Response response{.status = StatusOf(easy), .retry_after = absl::Seconds(retry_after)};
  if (download.unwanted) return response;
  if (download.too_large) return TooLargeError(request.max_bytes);
  if (code != CURLE_OK) return Explain(code);
  long version = 0;
  curl_easy_getinfo(easy, CURLINFO_HTTP_VERSION, &version);
  response.open_ended = version < CURL_HTTP_VERSION_2_0 && Header("Content-Length").empty() &&
                        !absl::EndsWithIgnoreCase(Header("Transfer-Encoding"), "chunked");
  response.body = std::move(download.body);
  return response;
}

std::string HttpClient::Header(const char* name) const {
  curl_header* header = nullptr;
  if (curl_easy_header(easy_.get(), name, 0, CURLH_HEADER, -1, &header) != CURLHE_OK) return "";
  return header->value;
}

void HttpClient::Configure(const Request& request) {
  CURL* const easy = easy_.get();
  curl_easy_reset(easy);
  curl_easy_setopt(easy, CURLOPT_URL, request.url.text().c_str());
  curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(easy, CURLOPT_USERAGENT, "hubline/" HUBLINE_VERSION);
  curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
  // To libcurl, 0 would mean no limit.
  const long timeout = std::clamp<int64_t>(absl::ToInt64Milliseconds(request.timeout), 1, INT_MAX);
  curl_easy_setopt(easy, CURLOPT_TIMEOUT_MS, timeout);
  // A long limit is for a long download, not for a host that has stopped.
  curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT, 30L);
  curl_easy_setopt(easy, CURLOPT_LOW_SPEED_LIMIT, 1L);
  curl_easy_setopt(easy, CURLOPT_LOW_SPEED_TIME, 120L);
#if CURL_AT_LEAST_VERSION(7, 87, 0)
  // A time-out or a stop need not wait for a name lookup that hangs.
  curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L);
#endif
  // libcurl's own inflating accepts gzip data that is cut short.
  curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "gzip");
  curl_easy_setopt(easy, CURLOPT_HTTP_CONTENT_DECODING, 0L);
  // OpenSSL's usual way to trust a private authority, which libcurl does not read by itself.
  if (const char* const authorities = std::getenv("SSL_CERT_FILE")) {
    curl_easy_setopt(easy, CURLOPT_CAINFO, authorities);
  }
  // A proxy named in the environment would reach its own loopback, not ours.
  if (request.url.IsLoopback()) curl_easy_setopt(easy, CURLOPT_PROXY, "");
  if (!request.user.empty() || !request.password.empty()) {
    curl_easy_setopt(easy, CURLOPT_USERNAME, request.user.c_str());
    curl_easy_setopt(easy, CURLOPT_PASSWORD, request.password.c_str());
  }
}

// Unlike curl_easy_perform, a multi handle can be woken from another thread.
absl::StatusOr<CURLcode> HttpClient::Perform(const std::stop_token& stop) {
  CURLM* const multi = multi_.get();
  CURLMcode code = curl_multi_add_handle(multi, easy_.get());
  const absl::Cleanup remove = [&] { curl_multi_remove_handle(multi, easy_.get()); };
  const std::stop_callback wake(stop, [multi] { curl_multi_wakeup(multi); });
  while (code == CURLM_OK) {
    if (stop.stop_requested()) return StoppedError();
    int count = 0;
    code = curl_multi_perform(multi, &count);
    if (const CURLMsg* done = curl_multi_info_read(multi, &count)) return done->data.result;
    if (code == CURLM_OK) code = curl_multi_poll(multi, nullptr, 0, /*timeout_ms=*/1000, nullptr);
  }
  return absl::InternalError(absl::StrCat("libcurl failed: ", curl_multi_strerror(code)));
}

// Only fixed texts: libcurl's detailed ones can repeat the URL, or what the server sent.
absl::Status HttpClient::Explain(CURLcode code) const {
  long os_error = 0;
  curl_easy_getinfo(easy_.get(), CURLINFO_OS_ERRNO, &os_error);
  switch (code) {
    case CURLE_OPERATION_TIMEDOUT:
      return absl::DeadlineExceededError("timed out");
    case CURLE_PARTIAL_FILE:
      return absl::DataLossError("the reply was cut short");
    case CURLE_GOT_NOTHING:
      return absl::UnavailableError("the server closed the connection without a reply");
    case CURLE_COULDNT_RESOLVE_HOST:
      return absl::UnavailableError("cannot resolve the host's name");
    case CURLE_COULDNT_CONNECT:
      return absl::UnavailableError(absl::StrCat(
          "cannot connect", os_error == 0 ? "" : ": " + std::generic_category().message(os_error)));
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_WEIRD_SERVER_REPLY:
      return absl::UnavailableError("the reply is not HTTP");
    case CURLE_SSL_CONNECT_ERROR:
      return absl::UnavailableError("the TLS handshake failed");
    case CURLE_PEER_FAILED_VERIFICATION:
      return absl::UnavailableError(
          "the server's TLS certificate is untrusted, expired or for another host");
    default:
      return absl::UnavailableError(absl::StrCat("the fetch failed: ", curl_easy_strerror(code)));
  }
}

}  // namespace hubline
