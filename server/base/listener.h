// Sockets that listen on an address.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "server/base/address.h"

namespace hubline {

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
