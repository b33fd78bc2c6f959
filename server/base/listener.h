// Addresses as HOST:PORT, and the sockets that listen on them.
#pragma once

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

struct Listener {
  std::vector<int> sockets;  // One for each of the host's addresses. They never block.
  Address address;           // With the real port.
};

// The caller closes the sockets. The error is the system's reason. It fails if another server has
// the port on any of the host's addresses.
absl::StatusOr<Listener> Listen(const Address& address);

// Raises the process's limit on open files as far as it may, and returns it.
int RaiseFileLimit();

}  // namespace hubline
