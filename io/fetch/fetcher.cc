#include "io/fetch/fetcher.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "io/fetch/gunzip.h"
#include "io/fetch/source.h"
#include "io/fetch/url.h"

namespace hubline {
namespace {

// Whether it starts like a URL of any kind, and so is not meant as a path.
bool HasScheme(std::string_view location) {
  const size_t end = location.find("://");
  return end != std::string_view::npos && end > 0 && location.find('/') > end;
}

absl::StatusOr<std::string> Unwrap(std::string bytes, uint64_t max_bytes,
                                   const std::stop_token& stop) {
  // A server may gzip a file that is gzipped already.
  for (int layer = 0; layer < 2 && IsGzip(bytes); ++layer) {
    ASSIGN_OR_RETURN(bytes, Gunzip(bytes, max_bytes, stop));
  }
  if (IsGzip(bytes)) return absl::DataLossError("the document is gzipped more than twice");
  if (bytes.size() > max_bytes) return TooLargeError(max_bytes);
  return bytes;
}

}  // namespace

bool IsUrl(std::string_view location) {
  const absl::string_view text(location.data(), location.size());
  return absl::StartsWithIgnoreCase(text, "http://") ||
         absl::StartsWithIgnoreCase(text, "https://");
}

std::string WithoutSecrets(std::string_view location) {
  if (!HasScheme(location)) return std::string(location);
  const std::optional<Url> url = Url::Parse(std::string(location));
  // There is no telling which part of a malformed one is secret.
  return url ? url->WithoutSecrets() : "(a malformed URL)";
}

absl::Status CheckHeader(std::string_view header) {
  const auto is_token = [](char c) {
    return absl::ascii_isalnum(c) ||
           std::string_view("!#$%&'*+-.^_`|~").find(c) != std::string::npos;
  };
  const auto is_control = [](char c) { return absl::ascii_iscntrl(c) && c != '\t'; };
  const size_t colon = header.find(':');
  if (colon == 0 || colon == std::string_view::npos ||
      !std::ranges::all_of(header.substr(0, colon), is_token)) {
    return absl::InvalidArgumentError("a header is not of the form \"Name: value\"");
  }
  if (std::ranges::any_of(header, is_control)) {
    return absl::InvalidArgumentError("a header holds a line break or other control character");
  }
  if (header.find_first_not_of(" \t", colon + 1) == std::string_view::npos) {
    return absl::InvalidArgumentError("a header has no value");
  }
  return absl::OkStatus();
}

Fetcher::Fetcher(std::string location, FetchOptions options) : max_bytes_(options.max_bytes) {
  source_ = HasScheme(location) ? MakeHttpSource(location, std::move(options))
                                : MakeFileSource(std::move(location), max_bytes_);
}

Fetcher::~Fetcher() = default;

absl::StatusOr<std::optional<std::string>> Fetcher::Fetch(const std::stop_token& stop) {
  if (stop.stop_requested()) return StoppedError();
  absl::StatusOr<std::optional<std::string>> bytes = source_->Read(stop);
  if (!bytes.ok() || !bytes->has_value()) return bytes;
  absl::StatusOr<std::string> document = Unwrap(**std::move(bytes), max_bytes_, stop);
  if (!document.ok()) {
    ForgetLast();  // Or the next fetch would call the bad document unchanged.
    return document.status();
  }
  return std::optional(*std::move(document));
}

bool Fetcher::is_open_ended() const { return source_->WasOpenEnded(); }

void Fetcher::ForgetLast() { source_->ForgetLast(); }

}  // namespace hubline
