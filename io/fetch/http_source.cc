// Redirects and conditional requests. libcurl could follow redirects itself, but it would send all
// our headers along except Authorization and Cookie, and an API key may have any name.
#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "io/fetch/gunzip.h"
#include "io/fetch/http_client.h"
#include "io/fetch/source.h"
#include "io/fetch/url.h"

namespace hubline {
namespace {

constexpr int kMostRedirects = 5;
constexpr long kNotModified = 304;
constexpr absl::Duration kLongestRetryAfter = absl::Hours(1);

bool IsRedirect(long status) {
  return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
}

bool IsWholeDocument(long status) { return status == 200 || status == 203 || status == 204; }

absl::Status HttpStatusError(long status, bool secrets_withheld) {
  const std::string answer = absl::StrCat("the server answered HTTP ", status);
  switch (status) {
    case 401:
    case 403:
      return absl::PermissionDeniedError(absl::StrCat(
          answer, secrets_withheld ? " after a redirect to another server, which gets no API key"
                                   : ": an API key may be missing or wrong"));
    case 404:
    case 410:
      return absl::NotFoundError(absl::StrCat(answer, ": not found"));
    case 429:
      return absl::UnavailableError(absl::StrCat(answer, ": too many requests"));
    default:
      return absl::UnavailableError(answer);
  }
}

// Other values are let through, because some servers put a character set there.
absl::Status CheckEncoding(const std::string& encoding, std::string_view body) {
  if (encoding == "br" || encoding == "compress" || encoding == "deflate" || encoding == "zstd") {
    return absl::DataLossError(
        absl::StrCat("the reply is encoded as ", encoding, ", though only gzip was asked for"));
  }
  if ((encoding == "gzip" || encoding == "x-gzip") && !body.empty() && !IsGzip(body)) {
    return absl::DataLossError("the reply claims to be gzip, and is not");
  }
  return absl::OkStatus();
}

class HttpSource final : public FetchSource {
 public:
  HttpSource(const std::string& url, FetchOptions options)
      : url_(Url::Parse(url)), options_(std::move(options)) {}

  absl::StatusOr<std::optional<std::string>> Read(const std::stop_token& stop) override {
    RETURN_IF_ERROR(CheckSettings());
    if (std::chrono::steady_clock::now() < quiet_until_) return reason_for_quiet_;
    absl::StatusOr<std::optional<std::string>> result = Follow(*url_, stop);
    if (!absl::IsDeadlineExceeded(result.status())) return result;
    return absl::DeadlineExceededError(
        absl::StrCat("timed out after ", absl::FormatDuration(options_.timeout)));
  }

  void ForgetLast() override { last_ = {}; }
  bool WasOpenEnded() const override { return open_ended_; }

 private:
  // Validators hold for one URL only: a redirect may lead to another document next time.
  struct LastReply {
    std::string url;
    std::vector<std::string> conditions;
  };

  absl::Status CheckSettings() const {
    if (!url_) return absl::InvalidArgumentError("the URL is malformed");
    if (!url_->IsHttp()) return absl::InvalidArgumentError("the URL is neither http nor https");
    for (const std::string& header : options_.headers) RETURN_IF_ERROR(CheckHeader(header));
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<std::string>> Follow(Url url, const std::stop_token& stop) {
    const auto start = std::chrono::steady_clock::now();
    bool trusted = true;  // Stays false after a foreign host, which chooses the next URL.
    for (int redirects = 0; redirects <= kMostRedirects; ++redirects) {
      HttpClient::Request request = MakeRequest(url, trusted);
      request.timeout -= absl::FromChrono(std::chrono::steady_clock::now() - start);
      ASSIGN_OR_RETURN(HttpClient::Response response, client_.Get(request, stop));
      if (!IsRedirect(response.status)) return Finish(url, trusted, std::move(response));

      const std::string location = client_.Header("Location");
      const std::optional<Url> next = location.empty() ? std::nullopt : url.Resolve(location);
      if (!next || !next->IsHttp()) {
        return absl::UnavailableError("the server redirected, but not to an http or https URL");
      }
      if (url.IsHttps() && !next->IsHttps()) {
        return absl::UnavailableError(
            "the server redirected from https to http, where anyone could change the feed");
      }
      trusted = trusted && url.SharesSecretsWith(*next);
      url = *next;
    }
    return absl::UnavailableError(
        absl::StrCat("the server redirected more than ", kMostRedirects, " times"));
  }

  HttpClient::Request MakeRequest(const Url& url, bool trusted) const {
    HttpClient::Request request{
        .url = url, .timeout = options_.timeout, .max_bytes = options_.max_bytes};
    if (IsConditional(url)) request.headers = last_.conditions;
    if (trusted) {
      for (const std::string& header : options_.headers) request.headers.push_back(header);
      request.user = url_->user();
      request.password = url_->password();
    }
    return request;
  }

  bool IsConditional(const Url& url) const {
    return !last_.conditions.empty() && last_.url == url.text();
  }

  absl::StatusOr<std::optional<std::string>> Finish(const Url& url, bool trusted,
                                                    HttpClient::Response response) {
    if (response.status == kNotModified && IsConditional(url)) return std::optional<std::string>();
    if (!IsWholeDocument(response.status)) {
      return KeepQuiet(response.retry_after, HttpStatusError(response.status, !trusted));
    }
    const std::string encoding = absl::AsciiStrToLower(client_.Header("Content-Encoding"));
    RETURN_IF_ERROR(CheckEncoding(encoding, response.body));
    open_ended_ = response.open_ended && !IsGzip(response.body);  // Gzip marks its own end.
    Remember(url);
    // The body may be cut short, and a conditional request would then never fetch the rest.
    if (open_ended_) ForgetLast();
    return std::optional(std::move(response.body));
  }

  absl::Status KeepQuiet(absl::Duration retry_after, const absl::Status& error) {
    if (retry_after <= absl::ZeroDuration()) return error;
    const absl::Duration wait = std::min(retry_after, kLongestRetryAfter);
    quiet_until_ = std::chrono::steady_clock::now() + absl::ToChronoSeconds(wait);
    reason_for_quiet_ = {error.code(), absl::StrCat(error.message(), "; it gets no request for ",
                                                    absl::FormatDuration(wait), ", as it asked")};
    return reason_for_quiet_;
  }

  void Remember(const Url& url) {
    last_ = {url.text()};
    const auto add = [this](const std::string& header) {
      if (CheckHeader(header).ok()) last_.conditions.push_back(header);
    };
    add("If-None-Match: " + client_.Header("ETag"));
    // A document sent in the second of its last change could change again under the same date.
    const std::string modified = client_.Header("Last-Modified");
    if (modified != client_.Header("Date")) add("If-Modified-Since: " + modified);
  }

  const std::optional<Url> url_;
  const FetchOptions options_;
  HttpClient client_;
  LastReply last_;
  bool open_ended_ = false;
  std::chrono::steady_clock::time_point quiet_until_;
  absl::Status reason_for_quiet_;
};

}  // namespace

std::unique_ptr<FetchSource> MakeHttpSource(const std::string& url, FetchOptions options) {
  return std::make_unique<HttpSource>(url, std::move(options));
}

}  // namespace hubline
