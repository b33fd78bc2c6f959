#include "io/fetch/url.h"

#include <arpa/inet.h>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace hubline {
namespace {

// Spaces and other raw bytes are escaped, as a browser would.
constexpr unsigned kUrlFlags = CURLU_NON_SUPPORT_SCHEME | CURLU_ALLOW_SPACE | CURLU_URLENCODE;

bool SetUrl(CURLU* handle, const std::string& text) {
  return text.find('\0') == std::string::npos &&
         curl_url_set(handle, CURLUPART_URL, text.c_str(), kUrlFlags) == CURLUE_OK;
}

}  // namespace

std::optional<Url> Url::Parse(const std::string& text) {
  Url url(curl_url());
  if (!SetUrl(url.handle_.get(), text)) return std::nullopt;
  return url;
}

std::optional<Url> Url::Resolve(const std::string& location) const {
  Url url(curl_url_dup(handle_.get()));
  if (!SetUrl(url.handle_.get(), location)) return std::nullopt;
  return url;
}

std::string Url::WithoutSecrets() const {
  const std::string stated_port = Part(CURLUPART_PORT);
  return absl::StrCat(scheme(), "://", Part(CURLUPART_HOST), stated_port.empty() ? "" : ":",
                      stated_port, path() == "/" ? "/" : "/...");
}

bool Url::IsHttp() const { return scheme() == "http" || scheme() == "https"; }

bool Url::IsLoopback() const {
  const std::string name = host();
  if (name == "localhost" || name == "[::1]") return true;
  in_addr address{};
  return inet_pton(AF_INET, name.c_str(), &address) == 1 &&
         ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

bool Url::SharesSecretsWith(const Url& other) const {
  if (host() != other.host()) return false;
  if (scheme() == other.scheme()) return port() == other.port();
  return scheme() == "http" && port() == "80" && other.scheme() == "https" && other.port() == "443";
}

std::string Url::Part(CURLUPart part, unsigned flags) const {
  char* value = nullptr;
  if (curl_url_get(handle_.get(), part, &value, flags) != CURLUE_OK) return "";
  std::string copy = value;
  curl_free(value);
  return copy;
}

std::string Url::host() const { return absl::AsciiStrToLower(Part(CURLUPART_HOST)); }

}  // namespace hubline
