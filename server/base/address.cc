#include "server/base/address.h"

#include <netdb.h>
#include <netinet/in.h>

#include <algorithm>
#include <cstring>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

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

bool IsLoopback(const Address& address) {
  const absl::StatusOr<std::vector<sockaddr_storage>> hosts = ResolveHost(address.host);
  return hosts.ok() && std::ranges::all_of(*hosts, IsLoopbackSocket);
}

}  // namespace hubline
