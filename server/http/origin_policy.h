// Which web pages may make which calls. docs/http.md has the rules. Immutable.
//
// A browser names the page in the Origin header, and the server as the page knows it in Host. But
// the owner of a name can point it at this machine, and its page then passes for the server's own.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "server/config/http_flags.h"

namespace hubline {

class OriginPolicy {
 public:
  // `flags` have an address.
  OriginPolicy(const HttpFlags& flags, bool has_tls);

  // For every request. Either header may be empty. Fails with PermissionDenied.
  absl::Status Check(std::string_view host, std::string_view origin) const;

  // The same, in addition, for a call that has side effects.
  absl::Status CheckUpdate(std::string_view host, std::string_view origin) const;

 private:
  bool IsNamed(std::string_view origin) const;
  bool IsOwnName(std::string_view host) const;

  std::vector<std::string> origins_;
  std::vector<std::string> own_names_;
  bool is_on_loopback_;
  bool has_tls_;
};

}  // namespace hubline
