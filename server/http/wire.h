// One connection's bytes, through TLS or not. Every wait has a deadline. For one thread.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "server/config/security_flags.h"

struct ssl_ctx_st;
struct ssl_st;

namespace hubline {

using Deadline = std::chrono::steady_clock::time_point;
using TlsContext = std::shared_ptr<ssl_ctx_st>;

// `files` have passed ReadTlsFiles. Null if they have no certificate.
TlsContext MakeTlsContext(const TlsFiles& files);

class Wire {
 public:
  // `socket` never blocks, and its owner closes it. With no `tls` the bytes go in the clear.
  Wire(int socket, const TlsContext& tls);

  // False if nothing comes in time. The end of the connection counts as something.
  bool AwaitInput(Deadline deadline);

  // Returns 0 if the peer has gone or the deadline has passed.
  size_t Read(std::span<char> bytes, Deadline deadline);
  bool Write(std::string_view bytes, Deadline deadline);

  bool HasPeerLeft() const;

  // Closing with input unread resets the connection, which can cost the peer the last reply. So
  // this says that nothing more comes, and drops the peer's bytes for a moment.
  void SayGoodbye();

 private:
  // After a read or write that moved nothing: whether to try again, once the socket is ready.
  bool AwaitRetry(int result, int16_t event, Deadline deadline);
  bool Await(int16_t event, Deadline deadline) const;

  const int socket_;
  std::unique_ptr<ssl_st, void (*)(ssl_st*)> tls_;
};

}  // namespace hubline
