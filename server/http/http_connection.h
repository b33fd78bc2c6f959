// HTTP/1.1 on one connection, a request at a time. For one thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/quota.h"
#include "server/http/wire.h"

namespace hubline {

using HttpHeaders = std::vector<std::pair<std::string_view, std::string_view>>;

class HttpConnection {
 public:
  // A request must arrive, and each write be taken, within `stall_time`. `wire` must outlive this.
  HttpConnection(Wire& wire, std::chrono::seconds stall_time);
  ~HttpConnection();

  // Waits this long for the next request to start, and reads it up to its body. Fails with
  // Cancelled if none comes, and with InvalidArgument for what is no HTTP.
  absl::Status ReadHead(std::chrono::seconds idle_time);

  // These views last until the next request.
  std::string_view method() const;
  std::string_view path() const;
  std::string_view query() const;                        // Without its question mark.
  std::string_view Header(std::string_view name) const;  // Empty if it is absent.

  // A long one takes from `memory` as it arrives. Fails with ResourceExhausted if that has no room
  // or the body has over `most_bytes`, and with DeadlineExceeded if it does not arrive.
  absl::StatusOr<std::string> ReadBody(int64_t most_bytes, Claim& memory);

  // For the reply to this request. The text must last until that is sent.
  void AddHeader(std::string_view name, std::string_view value) {
    headers_.emplace_back(name, value);
  }

  // One request gets either a whole reply, or pieces of one with status 200. False if the peer has
  // gone.
  bool Reply(int status, std::string_view content_type, std::string_view body);
  bool SendPiece(std::string_view content_type, std::string_view piece, bool is_last);

  bool HasPeerLeft() const { return has_failed_ || wire_.HasPeerLeft(); }

  // Whether another request may follow the reply.
  bool is_reusable() const { return is_reusable_ && !has_failed_; }

 private:
  struct Parser;  // Beast's headers are slow to compile.

  bool Write(std::string_view bytes);

  Wire& wire_;
  const std::chrono::seconds stall_time_;
  const std::unique_ptr<Parser> parser_;
  HttpHeaders headers_;
  bool has_sent_head_ = false;
  bool is_reusable_ = true;
  bool has_failed_ = false;  // A write did, perhaps halfway, so nothing more may be sent.
};

}  // namespace hubline
