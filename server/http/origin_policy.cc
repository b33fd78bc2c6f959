#include "server/http/origin_policy.h"

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

std::string LowerCase(std::string_view text) { return absl::AsciiStrToLower(std::string(text)); }

// "https://example.org:8443" gives "example.org:8443".
std::string AuthorityOf(std::string_view origin) {
  const size_t scheme_end = origin.find("://");
  return scheme_end == std::string_view::npos ? "" : LowerCase(origin.substr(scheme_end + 3));
}

std::string WithoutPort(std::string_view authority) {
  return LowerCase(
      authority.substr(0, authority.ends_with(']') ? authority.size() : authority.rfind(':')));
}

bool IsNumericAddress(const std::string& name) {
  in_addr ignored = {};
  return name.starts_with('[') || inet_pton(AF_INET, name.c_str(), &ignored) == 1;
}

bool IsOwnPage(std::string_view host, std::string_view origin) {
  return !host.empty() && AuthorityOf(origin) == LowerCase(host);
}

}  // namespace

OriginPolicy::OriginPolicy(const HttpFlags& flags, bool has_tls)
    : origins_(flags.origins),
      own_names_({"localhost", LowerCase(flags.listen.value().host)}),
      is_on_loopback_(IsLoopback(flags.listen.value())),
      has_tls_(has_tls) {
  for (const std::string& origin : origins_) own_names_.push_back(WithoutPort(AuthorityOf(origin)));
}

absl::Status OriginPolicy::Check(std::string_view host, std::string_view origin) const {
  if (is_on_loopback_ && !host.empty() && !IsOwnName(host)) {
    return absl::PermissionDeniedError(absl::StrCat(
        "this server is on loopback, and no --http_origin has the host ", Quote(host)));
  }
  if (origin.empty() || IsOwnPage(host, origin) || IsNamed(origin) || IsNamed("*"))
    return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat("no --http_origin names the origin ", Quote(origin)));
}

absl::Status OriginPolicy::CheckUpdate(std::string_view host, std::string_view origin) const {
  const bool is_named = origin != "*" && IsNamed(origin);
  if (origin.empty() || is_named || (IsOwnPage(host, origin) && IsOwnName(host)))
    return absl::OkStatus();
  return absl::PermissionDeniedError(absl::StrCat(
      "a page may send updates only if an --http_origin names its origin, ", Quote(origin)));
}

bool OriginPolicy::IsNamed(std::string_view origin) const {
  return std::ranges::count(origins_, LowerCase(origin)) > 0;
}

// Over TLS, a browser has checked the name against the server's certificate.
bool OriginPolicy::IsOwnName(std::string_view host) const {
  const std::string name = WithoutPort(host);
  return has_tls_ || IsNumericAddress(name) || name.ends_with(".localhost") ||
         std::ranges::count(own_names_, name) > 0;
}

}  // namespace hubline
