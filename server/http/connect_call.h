// Carries one call by the Connect protocol, for any RPC that takes a single request.
#pragma once

#include <cstddef>

#include "absl/status/status.h"
#include "server/http/http_connection.h"
#include "server/http/lobby.h"
#include "server/service/gateway.h"

namespace hubline {

// A connection whose request has been read up to its body.
struct HttpCaller {
  HttpConnection& http;
  Lobby::Seat& seat;
  size_t address = 0;  // A hash.
};

// Reads the rest of the request, which takes from `buffers` until the gateway has it, and replies.
void ServeConnectCall(const Gateway& gateway, const Gateway::Shape& method,
                      const HttpCaller& caller, Quota& buffers);

// With the HTTP status that Connect gives the code, unless another is named.
void ReplyWithError(HttpConnection& http, const absl::Status& error, int http_status = 0);

}  // namespace hubline
