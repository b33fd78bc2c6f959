#include "server/base/listener.h"

#include <netinet/in.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <limits>
#include <system_error>

#include "core/base/status_macros.h"

namespace hubline {
namespace {

in_port_t& PortOf(sockaddr_storage& host) {
  return host.ss_family == AF_INET6 ? reinterpret_cast<sockaddr_in6&>(host).sin6_port
                                    : reinterpret_cast<sockaddr_in&>(host).sin_port;
}

// Adds a socket to `listener`, and gives that its port if it had none. Returns 0 or the errno.
int AddSocket(sockaddr_storage host, Listener& listener) {
  const int descriptor = socket(host.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return errno;
  const int on = 1;
  const int off = 0;
  setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (host.ss_family == AF_INET6)
    setsockopt(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
  PortOf(host) = htons(listener.address.port);
  auto* const name = reinterpret_cast<sockaddr*>(&host);
  socklen_t size = sizeof host;
  if (bind(descriptor, name, size) != 0 || listen(descriptor, SOMAXCONN) != 0 ||
      getsockname(descriptor, name, &size) != 0) {
    const int error = errno;
    close(descriptor);
    return error;
  }
  listener.sockets.push_back(descriptor);
  listener.address.port = ntohs(PortOf(host));
  return 0;
}

}  // namespace

absl::StatusOr<Listener> Listen(const Address& address) {
  Listener listener{.address = address};
  // Either spelling of "everywhere" takes both IPv4 and IPv6, where the machine has both.
  const bool everywhere = address.host == "0.0.0.0" || address.host == "[::]";
  if (everywhere && AddSocket({.ss_family = AF_INET6}, listener) == 0) return listener;

  ASSIGN_OR_RETURN(const std::vector<sockaddr_storage> hosts,
                   ResolveHost(everywhere ? "0.0.0.0" : address.host));
  int error = 0;
  for (const sockaddr_storage& host : hosts) {
    if (error != EADDRINUSE) error = AddSocket(host, listener);
  }
  if (!listener.sockets.empty() && error != EADDRINUSE) return listener;
  for (const int descriptor : listener.sockets) close(descriptor);
  return absl::UnavailableError(std::generic_category().message(error));
}

int RaiseFileLimit() {
  rlimit files = {};
  getrlimit(RLIMIT_NOFILE, &files);
  const rlimit raised = {files.rlim_max, files.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) files = raised;
  return static_cast<int>(std::min<rlim_t>(files.rlim_cur, std::numeric_limits<int>::max()));
}

}  // namespace hubline
