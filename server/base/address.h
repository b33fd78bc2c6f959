// Addresses to listen on.
#pragma once

#include <sys/socket.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace hubline {

struct Address {
  std::string host;  // An IPv6 address keeps its brackets.
  int port = 0;      // 0 asks for any free port.

  std::string ToString() const;
};

// Reads HOST:PORT.
std::optional<Address> ParseAddress(std::string_view text);

// Whether only this machine can reach it. False if its host cannot be resolved.
bool IsLoopback(const Address& address);

// The addresses of a name or a number, each once and with no port.
absl::StatusOr<std::vector<sockaddr_storage>> ResolveHost(const std::string& host);

}  // namespace hubline
