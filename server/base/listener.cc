#include "server/base/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <limits>
#include <system_error>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

constexpr int kHighestPort = 65535;

bool IsBracketed(std::string_view host) { return host.starts_with('[') && host.ends_with(']'); }

bool IsHost(std::string_view host) {
  if (IsBracketed(host)) return host.size() > 2;
  return !host.empty() && host.find_first_of(":,/[] ") == std::string_view::npos;
}

bool IsLoopbackSocket(const sockaddr_storage& host) {
  if (host.ss_family == AF_INET6) {
    return IN6_IS_ADDR_LOOPBACK(&reinterpret_cast<const sockaddr_in6&>(host).sin6_addr);
  }
  const in_addr number = reinterpret_cast<const sockaddr_in&>(host).sin_addr;
  return ntohl(number.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

// The addresses of a host name or a numeric address, each once and with no port.
absl::StatusOr<std::vector<sockaddr_storage>> ResolveHost(const std::string& host) {
  const std::string name = IsBracketed(host) ? host.substr(1, host.size() - 2) : host;
  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int failure = getaddrinfo(name.c_str(), nullptr, &hints, &found);
  if (failure != 0) return absl::UnavailableError(gai_strerror(failure));
  std::vector<sockaddr_storage> hosts;
  for (const addrinfo* next = found; next != nullptr; next = next->ai_next) {
    sockaddr_storage each = {};
    std::memcpy(&each, next->ai_addr, next->ai_addrlen);
    const auto is_same = [&](const auto& known) {
      return std::memcmp(&known, &each, next->ai_addrlen) == 0;
    };
    if (std::ranges::none_of(hosts, is_same)) hosts.push_back(each);
  }
  freeaddrinfo(found);
  return hosts;
}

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

std::string Address::ToString() const { return absl::StrCat(host, ":", port); }

std::optional<Address> ParseAddress(std::string_view text) {
  const size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  Address address{.host = std::string(text.substr(0, colon))};
  if (!IsHost(address.host) ||
      !absl::SimpleAtoi(std::string(text.substr(colon + 1)), &address.port) || address.port < 0 ||
      address.port > kHighestPort) {
    return std::nullopt;
  }
  return address;
}

bool IsLoopback(const Address& address) {
  const absl::StatusOr<std::vector<sockaddr_storage>> hosts = ResolveHost(address.host);
  return hosts.ok() && std::ranges::all_of(*hosts, IsLoopbackSocket);
}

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
