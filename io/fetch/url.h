// A URL as libcurl reads it, so that what we check is what it will connect to.
#pragma once

#include <curl/curl.h>

#include <memory>
#include <optional>
#include <string>

namespace hubline {

class Url {
 public:
  // Of any scheme. Nothing if it is malformed.
  static std::optional<Url> Parse(const std::string& text);

  // Where a redirect from here to this absolute or relative location leads.
  std::optional<Url> Resolve(const std::string& location) const;

  std::string text() const { return Part(CURLUPART_URL); }
  std::string user() const { return Part(CURLUPART_USER, CURLU_URLDECODE); }
  std::string password() const { return Part(CURLUPART_PASSWORD, CURLU_URLDECODE); }
  std::string host() const;
  std::string path() const { return Part(CURLUPART_PATH); }
  std::string WithoutSecrets() const;

  bool IsHttp() const;  // Or https.
  bool IsHttps() const { return scheme() == "https"; }
  bool IsLoopback() const;

  // Whether secrets meant for this URL may go to the other: it has the same scheme, host and port,
  // or moves from http to https on the usual ports of one host.
  bool SharesSecretsWith(const Url& other) const;

 private:
  explicit Url(CURLU* handle) : handle_(handle, curl_url_cleanup) {}

  std::string Part(CURLUPart part, unsigned flags = 0) const;
  std::string scheme() const { return Part(CURLUPART_SCHEME); }
  std::string port() const { return Part(CURLUPART_PORT, CURLU_DEFAULT_PORT); }

  std::shared_ptr<CURLU> handle_;  // Never changed once a Url is handed out.
};

}  // namespace hubline
